//! Finds routes of negative reduced cost, over all vehicle types.

use std::sync::Arc as Shared;

use super::{
    column::Column, graph::Graph, join::best_routes, labelling::BothSides, master::Master,
    neighbourhoods::Neighbourhoods, prices::Prices, resources::Resources,
};
use crate::{
    Halt, Run,
    network::{Arc, Network},
};

/// The most levels of progress. Fewer make a pass quicker, and more make its completion bounds tighter.
const HEURISTIC_LEVELS: u64 = 40;
const EXACT_LEVELS: u64 = 256;

/// How hard to look. Only [`Effort::Exact`] proves that nothing is left, so only it gives a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    Quick,
    Thorough,
    Exact,
}

pub(crate) struct Priced {
    /// With their reduced costs, the least first.
    pub(crate) columns: Vec<(f64, Column)>,
    pub(crate) labels: usize,
}

/// The routes that a node of the search may use. Cheap to clone.
#[derive(Clone)]
pub(crate) struct Pricer {
    /// For each vehicle type, sorted.
    arcs: Shared<Vec<Vec<Arc>>>,
    /// For each vehicle type: in a few levels for heuristic pricing, and in many for exact.
    resources: Shared<Vec<[Resources; 2]>>,
    neighbourhoods: Shared<Neighbourhoods>,
    is_symmetric: bool,
}

impl Pricer {
    pub(crate) fn new(run: &Run, network: &Network, neighbourhood_size: usize) -> Result<Self, Halt> {
        let (instance, types) = (network.instance, network.instance.fleet().types());
        // Both lists of links, the credits, the shared memories and the arcs.
        run.reserve((network.nodes * network.nodes) as f64 * (100 + 4 * types.len()) as f64)?;
        Ok(Self {
            arcs: Shared::new(types.iter().map(|vehicle| network.arcs_within(vehicle.capacity())).collect()),
            resources: Shared::new(
                types
                    .iter()
                    .map(|vehicle| {
                        [HEURISTIC_LEVELS, EXACT_LEVELS].map(|levels| Resources::new(instance, vehicle, levels))
                    })
                    .collect(),
            ),
            neighbourhoods: Shared::new(Neighbourhoods::new(network, neighbourhood_size)),
            // A stop's time counts on the arc into it, so a duration differs between the directions.
            is_symmetric: instance.clock().is_none() && instance.distances().is_symmetric(),
        })
    }

    pub(super) fn graphs<'a>(
        &'a self,
        run: &'a Run,
        prices: &'a Prices,
        effort: Effort,
    ) -> impl Iterator<Item = Graph<'a>> {
        let is_mirrored = self.is_symmetric && prices.is_symmetric;
        (self.arcs.iter().zip(self.resources.iter()).zip(0..)).map(move |((arcs, resources), vehicle)| {
            Graph::new(
                &run.instance,
                vehicle,
                arcs,
                prices,
                (&resources[usize::from(effort == Effort::Exact)], &self.neighbourhoods),
                is_mirrored,
            )
        })
    }

    /// Up to `most` routes of each type with a reduced cost of at most `threshold`.
    pub(crate) fn price(
        &self,
        run: &Run,
        prices: &Prices,
        effort: Effort,
        threshold: f64,
        most: usize,
    ) -> Result<Priced, Halt> {
        let mut priced = Priced { columns: Vec::new(), labels: 0 };
        for mut graph in self.graphs(run, prices, effort) {
            // The arcs kept at each node, and the labels kept of each level.
            let (degree, beam) = match effort {
                Effort::Quick => (Some(6), 2),
                Effort::Thorough => (Some(14), 12),
                Effort::Exact => (None, usize::MAX),
            };
            degree.into_iter().for_each(|degree| graph.thin_out(degree));
            let max_cost = threshold - graph.start;
            let sides = BothSides::new(run, &graph, max_cost, beam, usize::MAX)?.ok_or(Halt::Stopped)?;
            priced.labels += sides.labels();
            let routes = best_routes(run, &graph, sides, max_cost, most)?;
            priced.columns.extend(
                routes.into_iter().map(|(cost, stops)| (cost, Column::new(&run.instance, &stops, graph.vehicle))),
            );
        }
        priced.columns.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(priced)
    }

    /// Replaces the arcs of each vehicle type.
    pub(crate) fn with_arcs(&self, arcs: Vec<Vec<Arc>>) -> Self {
        Self { arcs: Shared::new(arcs), ..self.clone() }
    }

    /// Keeps the arcs that pass the test for each vehicle type.
    pub(crate) fn retain_arcs(&mut self, keep: impl Fn(Arc, u16) -> bool) {
        self.arcs = Shared::new(
            self.arcs
                .iter()
                .zip(0..)
                .map(|(arcs, vehicle)| arcs.iter().copied().filter(|&arc| keep(arc, vehicle)).collect())
                .collect(),
        );
    }

    /// Whether the labelling could have found this route.
    pub(crate) fn allows(&self, column: &Column) -> bool {
        let arcs = &self.arcs[usize::from(column.vehicle)];
        self.neighbourhoods.allows(&column.stops)
            && crate::flow::route_arcs(&column.stops).all(|arc| arcs.binary_search(&arc).is_ok())
    }

    /// Rules out the cycles in the master's solution, where neighbourhoods have room. Tells whether it ruled out any.
    pub(crate) fn forbid_cycles(&mut self, master: &mut Master, largest_neighbourhood: usize) -> Result<bool, Halt> {
        let routes = master.used().map(|(column, _)| &column.stops[..]);
        let has_grown = Shared::make_mut(&mut self.neighbourhoods).forbid_cycles(routes, largest_neighbourhood);
        if has_grown {
            master.retain_columns(|column| self.neighbourhoods.allows(&column.stops))?;
        }
        Ok(has_grown)
    }

    pub(crate) fn adopt_neighbourhoods(&mut self, other: &Self) {
        self.neighbourhoods = Shared::clone(&other.neighbourhoods);
    }
}
