//! The labelling as the pricing of a proximal master, with all constraints of the routes and with rank-1 cuts.
//!
//! Most pricings see only a sparse graph. Now and then one over all arcs gives a [`bound`].

mod bound;

use std::sync::Arc as Shared;

use smart_default::SmartDefault;

use self::bound::lower_duals;
use super::{Found, ProximalMaster, ProximalSetup, RoutePricing};
use crate::{
    algorithms::NodeSet,
    cuts::{CapacityCuts, MemoryKind, Point, RankOneCuts, Separators, ShrinkingCuts, separate},
    pricing::{Duals, HeuristicPricingParams, Pricer, Query},
    problem::{Column, Direction, route_arcs, timing},
    run::{Halt, Meter, Workers},
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct NgRouteParams {
    /// What the pricings keep, from the lightest to the thorough one.
    #[default([
        HeuristicPricingParams { arcs: 3, labels: 3 },
        HeuristicPricingParams { arcs: 5, labels: 10 },
        HeuristicPricingParams { arcs: 8, labels: 40 },
    ])]
    pub(crate) levels: [HeuristicPricingParams; 3],
    /// Each level runs once the others have had so many times its work since its last turn.
    #[default(1.0)]
    pub(crate) level_wait: f64,
    /// Each keeps so many times the arcs where there are windows, since good routes then need dear arcs.
    #[default(3)]
    pub(crate) timed_arcs: usize,
    /// The pricings put this [price on the load](Query::load_price).
    #[default(0.7)]
    pub(crate) load_price: f64,
    /// The deeper levels widen when a bound is below the objective by more than this share.
    #[default(1.5e-3)]
    pub(crate) missed_share: f64,
    /// They widen at most to this breadth.
    #[default(4)]
    pub(crate) most_breadth: usize,
    /// Besides those, it keeps the arcs to and from so many of each customer's nearest.
    #[default(6)]
    pub(crate) nearest: usize,
    /// A level is tried only while the last pricing lowered the estimate by less than this share. At rougher duals it
    /// would take very many labels, and a lighter one finds enough.
    #[default([f64::INFINITY, 0.015, 0.008])]
    pub(crate) roughest: [f64; 3],

    /// Until the first bound, neighbourhoods grow only to this size. In dense clusters, larger ones take far more labels.
    #[default(6)]
    pub(crate) first_ng_limit: usize,
    /// Each bound raises that limit by so much.
    #[default(2)]
    pub(crate) ng_growth: usize,
    /// It does not if it has taken more than so many labels.
    #[default(600_000)]
    pub(crate) most_labels_for_growth: usize,
    /// No more rank-1 cuts are added once a thorough pricing takes so many labels.
    #[default(1_500_000)]
    pub(crate) most_labels_for_cuts: usize,
    /// A hasty bound scales the duals down by this share, and by half of the last pricing's loss. Few routes are then negative.
    #[default(0.01)]
    pub(crate) hasty_margin: f64,
    /// Each failure of a bound scales them down by this share more, after which completion bounds rule out more labels.
    #[default(0.05)]
    pub(crate) failure_margin: f64,
    /// Neighbourhoods grow to rule out the cycles of routes that have more than this value.
    #[default(0.05)]
    pub(crate) least_cycle: f64,
    /// Rank-1 cuts see only the routes with more than this value. The master gives many routes a little.
    #[default(0.01)]
    pub(crate) least_value: f64,
    /// They must be violated by more than this, which is beyond the master's own error.
    #[default(0.05)]
    pub(crate) least_violation: f64,
    /// A round adds at most so many rank-1 cuts for each customer.
    #[default(0.3)]
    pub(crate) rank_one_per_customer: f64,
    /// The tiers of cuts, as the most members of a rank-1 cut and the tolerance at which the tier ends.
    #[default([Tier { members: 0, tolerance: 1e-3 }, Tier { members: 3, tolerance: 3e-4 }, Tier { members: 5, tolerance: 1e-4 }])]
    pub(crate) tiers: [Tier; 3],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tier {
    members: usize,
    tolerance: f64,
}

/// Until they have run, each level is expected to take so many times the work of the one before, and a bound that of the last.
const GROWTH: f64 = 3.0;

/// A labelling gives up unless there is so much memory for each label at its middle. It goes on to three times as many.
const LABEL_BYTES: u64 = 800;

/// The work of a level's last pricing, and that of the other levels since.
#[derive(Clone, Copy, Default)]
struct LevelWork {
    last: Option<f64>,
    since: f64,
}

pub(crate) struct NgRoutes<'a> {
    setup: ProximalSetup<'a>,
    params: &'a NgRouteParams,
    pub(crate) pricer: Pricer,
    /// The pairs of nodes that are near, or have been on a route that the master used or that a bound met.
    favoured: NodeSet,
    levels: [LevelWork; 3],
    /// The work of the last bound, over that of the thorough pricing before it.
    bound_factor: f64,
    thorough_labels: usize,
    /// The size to which neighbourhoods may grow for now.
    ng_limit: usize,
    /// The deeper levels keep more labels by this factor each. It grows when a bound shows that they have missed much.
    breadth: usize,
    /// Whether that has grown since the last thorough pricing. A bound takes no longer for it.
    has_widened: bool,
    /// The share by which the last pricing's estimate was below the objective.
    roughness: f64,
    tier: usize,

    rounds_of_cuts: usize,
    /// The bounds in a row that have had no room for their labels. Each makes the next one hastier.
    pub(crate) failures: u32,
}

impl<'a> NgRoutes<'a> {
    pub(crate) fn new(setup: ProximalSetup<'a>, params: &'a NgRouteParams, pricer: Pricer) -> Result<Self, Halt> {
        let network = setup.network;
        let blocks = setup.blocks()?;
        let mut favoured = NodeSet::with_capacity(network.nodes.pow(2));
        for direction in [Direction::Forward, Direction::Backward] {
            for (node, nearest) in blocks.nearest(&network.distances, direction, params.nearest).iter().enumerate() {
                let arcs = nearest.iter().map(|&(_, next)| direction.arc(node, next.into()));
                favoured.extend(arcs.map(|(from, to)| from * network.nodes + to));
            }
        }
        Ok(Self {
            setup,
            params,
            pricer,
            favoured,
            levels: Default::default(),
            bound_factor: GROWTH,
            thorough_labels: 0,
            ng_limit: params.first_ng_limit,
            breadth: 1,
            has_widened: false,
            roughness: 1.0,
            tier: 0,

            rounds_of_cuts: 0,
            failures: 0,
        })
    }

    /// Keeps the arcs of these routes in the sparse graph.
    pub(crate) fn favour<'c>(&mut self, columns: impl Iterator<Item = &'c Column>) {
        let nodes = self.setup.network.nodes;
        let arcs = columns.flat_map(|column| route_arcs(&column.stops));
        self.favoured.extend(arcs.map(|(from, to)| usize::from(from) * nodes + usize::from(to)));
    }

    fn expected_work(&self, level: usize) -> f64 {
        let guess = || level.checked_sub(1).map_or(0.0, |below| GROWTH * self.expected_work(below));
        self.levels[level].last.unwrap_or_else(guess)
    }

    /// The query for all negative routes, of which it returns about one for each customer.
    fn query(&self, master: &ProximalMaster) -> Query {
        let nodes = self.setup.network.nodes;
        let threshold = -1e-9 * (master.objective().abs() + 1.0) / nodes as f64;
        Query {
            threshold,
            routes: nodes,
            labels: (self.setup.control.room() / LABEL_BYTES) as usize,
            ..Query::default()
        }
    }

    /// The families of this round. Growing sets takes long and soon finds little, so it gets only some rounds.
    fn families(&self) -> Separators {
        let members = self.params.tiers[self.tier].members;
        let mut families: Separators = vec![Shared::new(ShrinkingCuts::default())];
        if members == 0 || self.rounds_of_cuts.is_multiple_of(4) {
            families.push(Shared::new(CapacityCuts::for_large_masters()));
        }
        if members > 0 && self.thorough_labels <= self.params.most_labels_for_cuts {
            let most_cuts = (self.params.rank_one_per_customer * self.setup.network.nodes as f64) as usize;
            let cuts = RankOneCuts {
                most_cuts,
                most_members: members,
                starts: 1,
                least_violation: self.params.least_violation,
                ..RankOneCuts::default()
            };
            families.push(Shared::new(cuts));
        }
        families
    }
}

impl RoutePricing for NgRoutes<'_> {
    const NAME: &'static str = "ng-routes";

    fn price(&mut self, master: &ProximalMaster, thorough: bool, workers: Workers) -> Result<Option<Found>, Halt> {
        let ProximalSetup { network, control, .. } = self.setup;
        let deepest = self.levels.len() - 1;
        let is_due =
            |level: usize| thorough || self.levels[level].since > self.params.level_wait * self.expected_work(level);
        let level = (1..=deepest)
            .rev()
            .find(|&level| is_due(level) && self.roughness < self.params.roughest[level])
            .unwrap_or(0);
        self.favour(master.used(self.params.least_value).map(|(column, _)| column));
        let mut heuristic = self.params.levels[level];
        // A beam by load misses few labels, and a wider one would take as long as a bound.
        heuristic.labels *= if self.pricer.has_other_load() { 1 } else { self.breadth.pow(level as u32) };
        heuristic.arcs += self.breadth * level;
        heuristic.arcs *= if timing::has_windows(network.instance) { self.params.timed_arcs } else { 1 };

        let load_price = Some(self.params.load_price);
        let query =
            Query { heuristic: Some(heuristic), load_price, favoured: self.favoured.clone(), ..self.query(master) };
        let price = || self.pricer.price(workers, &Duals::new(network, &master.rows, &master.duals()), &query);
        let (priced, work) = Meter::measure(|| control.timed("heuristic pricing", price));
        self.levels[level + 1..].iter_mut().for_each(|higher| higher.since += work);
        self.levels[..level].iter_mut().for_each(|lower| lower.since = 0.0);
        let priced = priced?;
        if level == deepest && std::mem::take(&mut self.has_widened) {
            self.bound_factor *= self.expected_work(level) / work.max(1.0);
        }
        self.levels[level] = LevelWork { last: Some(if priced.is_some() { work } else { GROWTH * work }), since: 0.0 };
        if level == deepest {
            self.thorough_labels = priced.as_ref().map_or(usize::MAX, |priced| priced.labels);
        }
        let Some(priced) = priced else { return Ok(None) };
        let mut values = master.duals();
        let loss = lower_duals(&mut values, &priced.columns, 0.0);
        self.roughness = loss / master.objective().max(1.0);
        let estimate = master.objective() - loss;
        Ok(Some(Found {
            columns: priced.columns.into_iter().map(|(_, column)| column).collect(),
            estimate,
            is_thorough: level == deepest,
        }))
    }

    fn bound(&mut self, master: &ProximalMaster, hasty: bool, workers: Workers) -> Result<Option<Found>, Halt> {
        let network = self.setup.network;
        let hasty = hasty || self.roughness > self.params.roughest[1];
        let for_haste = if hasty { self.params.hasty_margin + self.roughness / 2.0 } else { 0.0 };
        let margin = for_haste + self.params.failure_margin * f64::from(self.failures);

        let values = Vec::from_iter(master.duals().into_iter().map(|dual| dual * (1.0 - margin).max(0.0)));

        let duals = Duals::new(network, &master.rows, &values);
        let (found, work) = Meter::measure(|| {
            if margin > 0.0 { self.price_once(master, duals, workers) } else { self.repair(master, duals, workers) }
        });
        let found = found?;
        let factor = work / self.expected_work(self.levels.len() - 1).max(1.0);
        match &found {
            Some(found) => {
                self.bound_factor = if margin == 0.0 { factor } else { self.bound_factor.max(factor) };
                self.failures = 0;
                let has_missed_much =
                    margin == 0.0 && found.estimate < (1.0 - self.params.missed_share) * master.objective();
                self.has_widened = has_missed_much && self.breadth < self.params.most_breadth;
                self.breadth += usize::from(self.has_widened);
                self.favour(found.columns.iter());
            }
            None => {
                self.bound_factor = self.bound_factor.max(GROWTH * factor);
                self.failures += u32::from(!workers.is_spent());
            }
        }
        Ok(found)
    }

    fn work_to_bound(&self) -> f64 {
        (1.0 + self.bound_factor) * self.expected_work(self.levels.len() - 1)
    }

    fn cut(&mut self, master: &mut ProximalMaster) {
        let ProximalSetup { network, control, .. } = self.setup;
        self.rounds_of_cuts += 1;
        let point = Point {
            support: master.support(),
            routes: master.used(self.params.least_value).collect(),
            rank_one_cuts: master.rows.iter().filter_map(|row| row.rank_one()).collect(),
            memory: if self.pricer.is_symmetric { MemoryKind::Edges } else { MemoryKind::Arcs },
            ..Point::default()
        };
        let cuts = separate(&self.families(), network, &point, control);
        let used = master.used(self.params.least_cycle).map(|(column, _)| &column.stops[..]);
        if self.pricer.forbid_cycles_within(used, self.ng_limit) {
            master.retain_columns(|column| self.pricer.is_ng_route(column));
        }
        control.timed("proximal master", || master.add_cuts(cuts, &control.meter));
    }

    fn tolerance(&self) -> f64 {
        self.params.tiers[self.tier].tolerance
    }

    fn strengthen(&mut self) -> bool {
        let has_more = self.tier + 1 < self.params.tiers.len();
        self.tier += usize::from(has_more);
        has_more
    }
}
