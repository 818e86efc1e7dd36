//! What carries a master from one node to the next, so that its LP starts where the last one ended.

use routebound_model::Route;

use super::{MasterSetup, RestrictedMaster, trust_region::TrustRegion};
use crate::{
    colgen::{levels::PricingWork, proximal::ProximalMaster},
    lp::Basis,
    pricing::Row,
    problem::{Column, Constraint},
};

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<Column>,
    pub(super) basis: Option<Basis>,
    pub(super) region: TrustRegion,
    pub(super) pricing_work: PricingWork,
}

impl Snapshot {
    /// The same for enumerated routes: its cuts remember everything, and its columns have no cycles.
    pub(crate) fn for_pool(mut self) -> Self {
        let keep = Vec::from_iter(self.columns.iter().map(Column::is_elementary));
        self.columns.retain(Column::is_elementary);
        self.basis = self.basis.map(|basis| basis.of_last_columns(&keep));
        self.rows.iter_mut().for_each(Row::remember_all);
        self
    }
}

impl MasterSetup<'_> {
    /// The start of a root: the fleet's rows, and these `routes` as columns. The `best` routes, if any are known, give the
    /// scale of the duals.
    pub(crate) fn root(&self, routes: &[Route], best: &[Route]) -> Snapshot {
        let column = |route| Column::of_route(self.network.instance, route);
        let rows = Constraint::fleet(self.network).into_iter().chain(Constraint::vehicle_counts(self.network));
        let cost = best.iter().map(|route| column(route).cost).reduce(|a, b| a + b);
        Snapshot {
            rows: rows.map(Row::Flow).collect(),
            columns: routes.iter().map(column).collect(),
            basis: None,
            region: TrustRegion::guess(self.network, cost, &self.params.trust_region),
            pricing_work: PricingWork::default(),
        }
    }

    /// The start of a root that goes on where a proximal master has ended, with the cuts that have a dual there.
    pub(crate) fn after(&self, master: &ProximalMaster) -> Snapshot {
        let duals = master.duals();
        let (visits, of_rows) = duals.split_at(self.network.nodes - 1);
        let rows = master.rows.iter().zip(of_rows).filter(|(row, dual)| !row.side().is_cut || **dual != 0.0);
        let best = self.bounds.incumbent().unwrap_or_default();
        let mut root = self.root(best.routes(), best.routes());
        root.rows = rows.map(|(row, _)| row.clone()).collect();
        root.columns.extend(master.used(0.0).map(|(column, _)| column.clone()));
        root.region.centre_on(visits, self.params.trust_region.radius);
        root
    }
}

impl RestrictedMaster<'_> {
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.snapshot_of(|_| true)
    }

    /// A snapshot with only the columns that pass the test.
    pub(crate) fn snapshot_of(&self, keep: impl Fn(&Column) -> bool) -> Snapshot {
        let flags = [vec![true; self.lp.first_column], self.lp.columns.iter().map(&keep).collect()].concat();
        let basis = Some(self.lp.engine.basis().of_columns(&flags));
        let columns = self.lp.columns.iter().filter(|column| keep(column)).cloned().collect();
        Snapshot {
            rows: self.lp.rows.clone(),
            columns,
            basis,
            region: self.region.clone(),
            pricing_work: self.pricing_work,
        }
    }
}
