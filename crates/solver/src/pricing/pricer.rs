//! Finds routes of negative reduced cost, over all vehicle types.

use std::sync::{
    Arc as Shared,
    atomic::{AtomicBool, Ordering},
};

use routebound_model::{DEPOT, Distances, Instance, Route, Timetable};
use smart_default::SmartDefault;

use super::{
    HeuristicPricingParams, PricingParams,
    arcs::{ArcSet, BucketArc},
    completion::Completion,
    duals::Duals,
    graph::Graph,
    join::{Joined, best_routes},
    labelling::BothSides,
    neighbourhoods::Neighbourhoods,
    states::CutTable,
    work,
};
use crate::{
    algorithms::NodeSet,
    problem::{Arc, Column, Network, Resources, SideResources, fits_vehicle, route_arcs, timing},
    run::{Control, Halt, Workers},
};

/// What one pricing looks for. The default is an exact pricing without limits.
#[derive(SmartDefault)]
pub(crate) struct Query {
    /// What a heuristic pricing keeps. Without this, the pricing is exact.
    pub(crate) heuristic: Option<HeuristicPricingParams>,
    /// The pairs of nodes whose arcs a heuristic pricing keeps, however dear they are.
    pub(crate) favoured: NodeSet,
    /// With this, a heuristic pricing keeps its labels [by their load](super::beam) where that binds beside the time. In choosing
    /// labels and arcs, it charges a full vehicle so many round trips to their node.
    pub(crate) load_price: Option<f64>,
    /// The vehicle types to pass over.
    pub(crate) skipped: Vec<u16>,
    /// Only routes whose reduced cost is at most this are of interest.
    pub(crate) threshold: f64,
    /// It returns at most so many routes of each vehicle type.
    pub(crate) routes: usize,
    /// It gives up beyond so many labels for one vehicle type.
    #[default(usize::MAX)]
    pub(crate) labels: usize,
}

pub(crate) struct Priced {
    /// The least reduced cost, or the threshold if no route is below that.
    pub(crate) least: f64,
    /// The routes with their reduced costs, the least first.
    pub(crate) columns: Vec<(f64, Column)>,
    /// Customers, each with a reduced cost below the threshold. In an exact pricing, every route below the threshold has one of
    /// them on it whose cost here is no higher than its own. A customer may be listed once for each vehicle type.
    pub(crate) least_at: Vec<(usize, f64)>,
    pub(crate) labels: usize,
}

/// The resources of one vehicle type.
pub(super) struct TypeResources {
    all: Shared<Resources>,
    /// These leave slack compartments out, and are used until the cheapest route turns out too heavy.
    relaxed: Option<Shared<Resources>>,
    has_overloaded: AtomicBool,
}

impl TypeResources {
    pub(super) fn in_use(&self) -> &Shared<Resources> {
        self.relaxed.as_ref().filter(|_| !self.has_overloaded.load(Ordering::Relaxed)).unwrap_or(&self.all)
    }
}

/// The routes that a node of the search may use. It is cheap to clone.
#[derive(Clone)]
pub(crate) struct Pricer {
    pub(super) instance: Instance,
    pub(super) params: PricingParams,
    /// The arcs and the resources of each vehicle type.
    pub(super) arcs: Shared<[ArcSet]>,
    pub(super) resources: Shared<[TypeResources]>,
    pub(super) neighbourhoods: Shared<Neighbourhoods>,
    /// For each vehicle type and direction, the least that a part of a route of interest can cost. It is empty unless the pricer
    /// is [only for lower duals](super::Enumerator::pricer_for_lower_duals).
    pub(super) known_parts: Vec<Shared<[Completion; 2]>>,
    /// Whether the reverse of each route is a route too, at the same cost.
    pub(crate) is_symmetric: bool,
}

impl Pricer {
    /// The `routes` of a good solution, if one is known, show which resources bind.
    pub(crate) fn new(
        network: &Network,
        control: &Control,
        params: PricingParams,
        routes: &[Route],
    ) -> Result<Self, Halt> {
        let instance = network.instance;
        control.reserve(Self::bytes(network))?;
        let of_type = |vehicle: usize| {
            let build = |relaxes| Shared::new(Resources::new(instance, vehicle, routes, relaxes, &params.resources));
            let all = build(false);
            let relaxed = all.is_time().then(|| build(true)).filter(|resources| resources.is_relaxed);
            let mut arcs = network.arcs_of(vehicle);
            if timing::has_windows(instance) {
                arcs.retain(|&(from, to)| all.legs(from.into(), to.into(), [0; 2]).is_some());
            }
            let arcs = arcs.into_iter().map(|arc| BucketArc { arc, earliest: [0; 2] }).collect();
            (ArcSet::new(network.nodes, arcs), TypeResources { all, relaxed, has_overloaded: false.into() })
        };
        let (arcs, resources): (Vec<_>, Vec<_>) = (0..instance.tariffs().len()).map(of_type).unzip();
        Ok(Self {
            instance: instance.clone(),
            params,
            arcs: arcs.into(),
            resources: resources.into(),
            neighbourhoods: Shared::new(params.target_ng_size.map_or_else(
                || Neighbourhoods::new(network, params.ng_size),
                |target| Neighbourhoods::with_target(instance, params.ng_size, target),
            )),
            known_parts: Vec::new(),
            is_symmetric: is_reversible(instance),
        })
    }

    /// About how much memory a pricer takes, without its labels.
    pub(crate) fn bytes(network: &Network) -> f64 {
        // Each pair of nodes takes both its links, its dual, its memories and an arc for each vehicle type.
        (network.nodes * network.nodes) as f64 * (180 + 20 * network.instance.tariffs().len()) as f64
    }

    /// Whether time is the main resource.
    pub(crate) fn is_timed(&self) -> bool {
        self.resources.iter().any(|resources| resources.all.is_time())
    }

    /// Whether a load binds beside the time for some vehicle type.
    pub(crate) fn has_other_load(&self) -> bool {
        self.resources.iter().any(|resources| resources.in_use().has_other_load())
    }

    /// The ng-neighbourhood of each node, with the node itself first.
    pub(crate) fn neighbourhoods(&self) -> &[Vec<u16>] {
        &self.neighbourhoods.members
    }

    /// Does some work on the pricing problem of each vehicle type that the query asks for. `None` if any of it gives up.
    pub(super) fn for_graphs<T: Send>(
        &self,
        workers: Workers,
        duals: &Duals,
        query: &Query,
        work: impl Fn(Graph) -> Result<Option<T>, Halt> + Send + Sync,
    ) -> Result<Option<Vec<T>>, Halt> {
        let cuts = Shared::new(CutTable::new(self.instance.nodes(), duals));
        let types = (0..self.arcs.len() as u16).filter(|vehicle| !query.skipped.contains(vehicle));
        workers.try_map(types, |vehicle| work(Graph::new(self, vehicle, duals, &cuts, query)))
    }

    /// The routes of least reduced cost; `None` if that takes more labels than the query allows.
    pub(crate) fn price(&self, workers: Workers, duals: &Duals, query: &Query) -> Result<Option<Priced>, Halt> {
        let arcs: usize = self.arcs.iter().map(|set| set.arcs.len()).sum();
        workers.charge(work::ARC * (arcs + self.instance.nodes().pow(2)) as f64);
        let price = |graph| self.price_type(workers, graph, duals, query);
        let Some(of_types) = self.for_graphs(workers, duals, query, price)? else { return Ok(None) };
        let mut priced = Priced { least: query.threshold, columns: Vec::new(), least_at: Vec::new(), labels: 0 };
        for Priced { least, columns, least_at, labels } in of_types {
            priced.least = priced.least.min(least);
            priced.columns.extend(columns);
            priced.least_at.extend(least_at);
            priced.labels += labels;
        }
        debug_assert!(priced.columns.iter().all(|(_, column)| self.allows(column)));
        priced.columns.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Some(priced))
    }

    /// The same for one vehicle type.
    fn price_type(&self, workers: Workers, graph: Graph, duals: &Duals, query: &Query) -> Result<Option<Priced>, Halt> {
        let max_cost = query.threshold - graph.start;
        let Some(sides) = BothSides::meet(workers, &graph, max_cost, query.labels)? else { return Ok(None) };
        let labels = sides.labels();
        let Joined { mut routes, least_at } = best_routes(workers, &graph, sides, max_cost, query.routes)?;
        if let Some(&(least, _)) = routes.first().filter(|_| graph.resources.is_relaxed) {
            routes.retain(|(_, stops)| fits_vehicle(&self.instance, stops, graph.vehicle));
            let is_missed = routes.first().is_none_or(|&(cost, _)| query.heuristic.is_none() && cost != least);
            if is_missed && least <= 0.0 {
                self.resources[usize::from(graph.vehicle)].has_overloaded.store(true, Ordering::Relaxed);
                let graph = Graph::new(self, graph.vehicle, duals, &graph.cuts, query);
                return self.price_type(workers, graph, duals, query);
            }
        }
        let least = routes.first().map_or(query.threshold, |&(cost, _)| cost);
        let column = |(cost, stops): (f64, Vec<u16>)| (cost, Column::new(&self.instance, &stops, graph.vehicle));
        Ok(Some(Priced { least, columns: routes.into_iter().map(column).collect(), least_at, labels }))
    }

    /// Replaces the arcs of each vehicle type.
    pub(super) fn set_arcs(&mut self, arcs: Shared<[ArcSet]>) {
        self.is_symmetric = self.is_symmetric && arcs.iter().all(ArcSet::is_symmetric);
        self.arcs = arcs;
    }

    /// Keeps the arcs that pass the test for each vehicle type.
    pub(crate) fn retain_arcs(&mut self, keep: impl Fn(Arc, u16) -> bool) {
        self.set_arcs(self.arcs.iter().zip(0..).map(|(set, vehicle)| set.filtered(|arc| keep(arc, vehicle))).collect());
    }

    /// Leaves the customers of these routes no other arcs. A symmetric pricer keeps those in both directions, since it
    /// is quicker that way.
    pub(crate) fn keep_routes(&mut self, routes: &[Column]) {
        let mut route_of = vec![None; self.neighbourhoods.members.len()];
        let is_symmetric = self.is_symmetric;
        routes.iter().for_each(|route| route.stops.iter().for_each(|&stop| route_of[usize::from(stop)] = Some(route)));
        self.retain_arcs(|(from, to), vehicle| {
            route_of[usize::from(from)].or(route_of[usize::from(to)]).is_none_or(|route| {
                vehicle == route.vehicle
                    && route_arcs(&route.stops).any(|arc| arc == (from, to) || (is_symmetric && arc == (to, from)))
            })
        });
    }

    /// Whether this is an ng-route on the arcs that are left.
    pub(crate) fn allows(&self, column: &Column) -> bool {
        let set = &self.arcs[usize::from(column.vehicle)];
        self.is_ng_route(column) && route_arcs(&column.stops).all(|arc| set.find(arc).is_some())
    }

    pub(crate) fn is_ng_route(&self, column: &Column) -> bool {
        self.neighbourhoods.allows(&column.stops)
    }

    /// Whether the target neighbourhoods, if there are any, allow this route.
    pub(crate) fn is_within_target(&self, column: &Column) -> bool {
        self.neighbourhoods.target_allows(&column.stops)
    }

    /// Rules out the cycles of these routes, where neighbourhoods have room. Tells whether it ruled out any.
    pub(crate) fn forbid_cycles<'a>(&mut self, routes: impl Iterator<Item = &'a [u16]>) -> bool {
        self.forbid_cycles_within(routes, usize::MAX)
    }

    /// The same, but no neighbourhood grows beyond this `limit`, not even within its target.
    pub(crate) fn forbid_cycles_within<'a>(&mut self, routes: impl Iterator<Item = &'a [u16]>, limit: usize) -> bool {
        Shared::make_mut(&mut self.neighbourhoods).forbid_cycles(routes, self.params.largest_ng_size, limit)
    }
}

/// Whether every route has the cost and the duration of its reverse. A side resource may tell the two apart.
fn is_reversible(instance: &Instance) -> bool {
    let timetable = timing::binding(instance);
    let has_even_legs = |vehicle| {
        let leg =
            |from, to| (instance.distance(vehicle, from, to), timetable.map(|times| times.travel(vehicle, from, to)));
        (1..instance.nodes()).all(|customer| leg(DEPOT, customer) == leg(customer, DEPOT))
    };
    let has_even_times =
        |times: &Timetable| !times.has_windows() && instance.durations().is_none_or(Distances::is_symmetric);
    instance.distances().is_symmetric()
        && timetable.is_none_or(has_even_times)
        && (0..instance.tariffs().len()).all(has_even_legs)
        && !SideResources::are_in(instance)
}
