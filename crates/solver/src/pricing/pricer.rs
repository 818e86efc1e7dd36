//! Finds routes of negative reduced cost, over all vehicle types.

use std::sync::{
    Arc as Shared, LazyLock,
    atomic::{AtomicBool, Ordering},
};

use routebound_model::{DEPOT, Instance, Route};

use super::{
    arcs::{ArcSet, BucketArc},
    column::{Column, fits},
    duals::Duals,
    graph::{Graph, Prices},
    join::best_routes,
    labelling::BothSides,
    neighbourhoods::Neighbourhoods,
    resources::Resources,
    states::CutTable,
};
use crate::{
    Halt,
    cuts::NodeSet,
    flow::route_arcs,
    network::{Arc, Network},
    run::{Control, Workers},
    timing,
    tuning::{
        Narrowing, Temper,
        pricing::{LARGEST_NEIGHBOURHOOD, TEMPER},
        windows, work,
    },
};

/// What one pricing looks for.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    /// `None` makes it exact.
    pub(super) narrowing: Option<Narrowing>,
    /// The pairs of nodes whose arcs a narrowing keeps, however dear they are.
    pub(super) favoured: &'a NodeSet,
    /// The vehicle types to pass over.
    pub(super) skipped: &'a [u16],
    /// The highest reduced cost of interest.
    pub(super) threshold: f64,
    /// The most routes of each vehicle type.
    pub(super) routes: usize,
    /// It gives up beyond so many labels for one vehicle type.
    pub(super) labels: usize,
}

impl Query<'_> {
    /// For all negative routes, in a master with this tolerance.
    pub(super) fn exact(tolerance: f64, routes: usize) -> Self {
        static NONE: LazyLock<NodeSet> = LazyLock::new(NodeSet::new);
        // Nearer to 0 than the LP's noise, since the bound gives up this much for each route.
        Self {
            narrowing: None,
            favoured: &NONE,
            skipped: &[],
            threshold: -1e-3 * tolerance,
            routes,
            labels: usize::MAX,
        }
    }
}

pub(super) struct Priced {
    /// The least reduced cost, or the threshold if no route is below that.
    pub(super) least: f64,
    /// With their reduced costs, the least first.
    pub(super) columns: Vec<(f64, Column)>,
    pub(super) labels: usize,
}

/// Those of one vehicle type.
struct TypeResources {
    all: Resources,
    /// Used instead, until the cheapest route turns out too heavy.
    relaxed: Option<Resources>,
    has_overloaded: AtomicBool,
}

impl TypeResources {
    fn new(instance: &Instance, vehicle: usize, routes: &[Route]) -> Self {
        let all = Resources::new(instance, vehicle, routes);
        Self { relaxed: all.relaxed(instance, vehicle, routes), all, has_overloaded: false.into() }
    }

    fn in_use(&self) -> &Resources {
        self.relaxed.as_ref().filter(|_| !self.has_overloaded.load(Ordering::Relaxed)).unwrap_or(&self.all)
    }
}

/// The routes that a node of the search may use. Cheap to clone.
#[derive(Clone)]
pub(crate) struct Pricer {
    /// For each vehicle type.
    arcs: Shared<Vec<ArcSet>>,
    resources: Shared<Vec<TypeResources>>,
    neighbourhoods: Shared<Neighbourhoods>,
    /// Whether the distances, the times and the arcs are.
    is_symmetric: bool,
}

impl Pricer {
    /// The `routes` of a good solution, if one is known, show which resources bind.
    pub(crate) fn new(
        network: &Network,
        control: &Control,
        neighbourhood_size: usize,
        routes: &[Route],
    ) -> Result<Self, Halt> {
        let (instance, types) = (network.instance, network.instance.fleet().types());
        // Both lists of links, the duals, the memories and the arcs.
        control.reserve((network.nodes * network.nodes) as f64 * (180 + 20 * types.len()) as f64)?;
        let resources: Vec<TypeResources> =
            (0..types.len()).map(|vehicle| TypeResources::new(instance, vehicle, routes)).collect();
        let arcs = |(vehicle, resources): (usize, &TypeResources)| {
            let mut arcs = network.arcs_of(vehicle);
            if timing::has_windows(instance) {
                arcs.retain(|&(from, to)| resources.all.legs((from.into(), to.into()), [0; 2]).is_some());
            }
            ArcSet::new(network.nodes, arcs.into_iter().map(|arc| BucketArc { arc, earliest: [0; 2] }).collect())
        };
        Ok(Self {
            arcs: Shared::new(resources.iter().enumerate().map(arcs).collect()),
            resources: Shared::new(resources),
            neighbourhoods: Shared::new(Neighbourhoods::new(network, neighbourhood_size)),
            is_symmetric: is_reversible(instance),
        })
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    /// Whether time is the main resource.
    pub(crate) fn is_timed(&self) -> bool {
        self.resources.iter().any(|resources| resources.all.is_time())
    }

    pub(super) fn temper(&self) -> &'static Temper {
        if self.is_timed() { &windows::TEMPER } else { &TEMPER }
    }

    /// By node, itself first.
    pub(super) fn neighbourhoods(&self) -> &[Vec<u16>] {
        &self.neighbourhoods.members
    }

    fn arc_count(&self) -> usize {
        self.arcs.iter().map(|set| set.arcs.len()).sum()
    }

    pub(super) fn graphs<'a>(
        &'a self,
        instance: &'a Instance,
        (duals, cuts): (&'a Duals, &'a CutTable),
        Query { narrowing, favoured, skipped, .. }: Query<'a>,
    ) -> impl Iterator<Item = Graph<'a>> {
        let prices = Prices { instance, duals, cuts, neighbourhoods: &self.neighbourhoods, narrowing, favoured };
        let is_mirrored = self.is_symmetric && duals.is_symmetric;
        let types = self.arcs.iter().zip(self.resources.iter()).zip(0..).filter(move |kind| !skipped.contains(&kind.1));
        types
            .map(move |((arcs, resources), vehicle)| Graph::new(prices, vehicle, arcs, resources.in_use(), is_mirrored))
    }

    /// `None` if it takes more labels than the query allows.
    pub(super) fn price(
        &self,
        instance: &Instance,
        workers: Workers,
        duals: &Duals,
        query: Query,
    ) -> Result<Option<Priced>, Halt> {
        let (mut priced, cuts) =
            (Priced { least: query.threshold, columns: Vec::new(), labels: 0 }, CutTable::new(instance.nodes(), duals));
        workers.charge(work::ARC * (self.arc_count() + instance.nodes().pow(2)) as f64);
        for graph in self.graphs(instance, (duals, &cuts), query) {
            let max_cost = query.threshold - graph.start;
            let Some(sides) = BothSides::meet(workers, &graph, max_cost, query.labels)? else { return Ok(None) };
            priced.labels += sides.labels();
            let mut routes = best_routes(workers, &graph, sides, max_cost, query.routes)?;
            if graph.resources.is_relaxed {
                let least = routes.first().map(|route| route.0);
                routes.retain(|(_, stops)| fits(instance, stops, graph.vehicle));
                let is_lost = if query.narrowing.is_some() {
                    routes.is_empty()
                } else {
                    routes.first().map(|route| route.0) != least
                };
                if least.is_some() && is_lost {
                    self.resources[usize::from(graph.vehicle)].has_overloaded.store(true, Ordering::Relaxed);
                    return self.price(instance, workers, duals, query);
                }
            }
            priced
                .columns
                .extend(routes.into_iter().map(|(cost, stops)| (cost, Column::new(instance, &stops, graph.vehicle))));
        }
        priced.columns.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced.least = priced.columns.first().map_or(priced.least, |first| first.0);
        Ok(Some(priced))
    }

    /// Replaces the arcs of each vehicle type.
    pub(super) fn with_arcs(&self, arcs: Vec<ArcSet>) -> Self {
        let is_symmetric = self.is_symmetric && arcs.iter().all(ArcSet::is_symmetric);
        Self { arcs: Shared::new(arcs), is_symmetric, ..self.clone() }
    }

    /// Keeps the arcs that pass the test for each vehicle type.
    pub(crate) fn retain_arcs(&mut self, keep: impl Fn(Arc, u16) -> bool) {
        *self = self.with_arcs(
            self.arcs.iter().zip(0..).map(|(set, vehicle)| set.filtered(|arc| keep(arc, vehicle))).collect(),
        );
    }

    /// Leaves the customers of these routes no other arcs. A symmetric pricer keeps those in both directions, since it
    /// is quicker that way.
    pub(crate) fn keep_routes(&mut self, routes: &[Column]) {
        let (mut route_of, is_symmetric) = (vec![None; self.neighbourhoods.members.len()], self.is_symmetric);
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

    pub(super) fn is_ng_route(&self, column: &Column) -> bool {
        self.neighbourhoods.allows(&column.stops)
    }

    /// Rules out the cycles of these routes, where neighbourhoods have room. Tells whether it ruled out any.
    pub(crate) fn forbid_cycles<'a>(&mut self, routes: impl Iterator<Item = &'a [u16]>) -> bool {
        Shared::make_mut(&mut self.neighbourhoods).forbid_cycles(routes, LARGEST_NEIGHBOURHOOD)
    }
}

/// Whether every route has the cost and the duration of its reverse.
fn is_reversible(instance: &Instance) -> bool {
    let timetable = timing::binding(instance);
    let has_even_legs = |vehicle| {
        let leg =
            |from, to| (instance.distance(vehicle, from, to), timetable.map(|times| times.travel(vehicle, from, to)));
        (1..instance.nodes()).all(|customer| leg(DEPOT, customer) == leg(customer, DEPOT))
    };
    instance.distances().is_symmetric()
        && timetable
            .is_none_or(|times| !times.has_windows() && instance.durations().is_none_or(|own| own.is_symmetric()))
        && (0..instance.tariffs().len()).all(has_even_legs)
}
