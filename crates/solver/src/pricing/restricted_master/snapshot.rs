//! What carries a master from one node to the next, so that its LP starts where the last one ended.

use routebound_model::Route;

use super::{RestrictedMaster, trust_region::TrustRegion};
use crate::{
    flow::Constraint,
    highs::{Basis, retain_at},
    network::Network,
    pricing::{
        column::{Column, Row},
        effort::Pace,
    },
};

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) rows: Vec<Row>,
    pub(super) columns: Vec<Column>,
    pub(super) basis: Option<Basis>,
    pub(super) region: TrustRegion,
    pub(super) pace: Pace,
}

impl Snapshot {
    /// The fleet's rows, and these `routes` as columns. The `best` routes, if any are known, give the scale of the duals.
    pub(crate) fn root(network: &Network, routes: &[Route], best: &[Route]) -> Self {
        let column = |route| Column::of_route(network.instance, route);
        let rows = Constraint::fleet(network).into_iter().chain(Constraint::vehicle_counts(network));
        Self {
            rows: rows.map(Row::Flow).collect(),
            columns: routes.iter().map(column).collect(),
            basis: None,
            region: TrustRegion::guess(network, best.iter().map(|route| column(route).cost).reduce(|a, b| a + b)),
            pace: Pace::default(),
        }
    }
}

impl RestrictedMaster<'_> {
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.snapshot_of(|_| true)
    }

    /// With only the columns that pass the test.
    pub(crate) fn snapshot_of(&self, keep: impl Fn(&Column) -> bool) -> Snapshot {
        let (mut columns, first) = (self.columns.clone(), self.first_route());
        let keep: Vec<bool> = columns.iter().map(keep).collect();
        retain_at(&mut columns, |index| keep[index]);
        let basis = Some(self.lp.basis().of_columns(|column| column < first || keep[column - first]));
        Snapshot { rows: self.rows.clone(), columns, basis, region: self.region.clone(), pace: self.pace }
    }
}
