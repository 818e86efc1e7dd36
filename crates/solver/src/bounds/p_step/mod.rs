//! `p-step`: the LP over paths of p arcs (Dollevoet, Munari and Spliet 2020), between the arc model and set partitioning.
//!
//! A *step* is an elementary path of exactly p arcs, or of up to p if it starts at the depot, with a load that was delivered
//! before it. It fits the vehicle. Every route is a chain of steps, so the LP is
//!
//! ```text
//! minimise   sum of cost(s) lambda(s)
//! such that  each customer is entered once, and as many steps start at it as end there
//!            at each customer, the load of the steps that start  >=  that of the steps that end      for each compartment
//!            the number of steps from the depot is within the fleet's range
//! ```
//!
//! It **relaxes** that steps are whole, and that a route's steps stay together. With p = 1 it is `lp-flow`. Once p exceeds the
//! customers on any route, every step is a whole route, and it is set partitioning over elementary routes.
//!
//! **Valid** at any time, as a Lagrangian bound: at most one step starts at each customer, and at most K at the depot, each at no less
//! than the least reduced cost that the [`pricing`] finds there.
//!
//! **Costs** column generation, whose pricing takes O(p n³) and grows exponentially with p at worst.

mod pricing;

use std::collections::BTreeMap;

use routebound_model::{DEPOT, Route};
use smart_default::SmartDefault;

use self::pricing::{StepDuals, StepPricer};
use crate::{
    lp::{Line, LpSetup, NOISE, PricedLp, SafeSum, Side},
    problem::{Constraint, Network, Sense},
    run::{BindingCut, Bounds, Control, Explanation, Halt, Run, WeightedRoute},
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct PStepParams {
    /// Paths are priced as ng-paths with neighbourhoods of this size, which grow until the LP uses no cycle.
    #[default(8)]
    pub(crate) ng_size: usize,
    /// Heuristic pricing keeps so many labels for each node and number of arcs.
    #[default(2)]
    pub(crate) heuristic_labels: usize,
    /// A pricing adds so many steps from each customer, and as many as there are nodes from the depot.
    #[default(3)]
    pub(crate) steps_per_start: usize,
    /// The LP is cut back to so many columns for each row once it has twice as many.
    #[default(4)]
    pub(crate) columns_per_row: usize,
    /// The artificial variable costs this many times the cutoff.
    #[default(1.02)]
    pub(crate) artificial_markup: f64,
}

/// A column.
#[derive(Clone, PartialEq)]
struct PathStep {
    nodes: Vec<usize>,
    /// The load in each compartment that was delivered before its first node.
    prior: Vec<i64>,
}

impl PathStep {
    fn stops(&self) -> Vec<u16> {
        self.nodes.iter().filter(|&&node| node != DEPOT).map(|&node| node as u16).collect()
    }

    fn cost(&self, network: &Network) -> f64 {
        self.nodes.windows(2).filter_map(|arc| network.cost(arc[0], arc[1])).sum::<i64>() as f64
    }
}

/// An amount as a share of its compartment, which is what the rows of loads are stated in.
fn share(network: &Network, compartment: usize, amount: i64) -> f64 {
    amount as f64 / network.capacity[compartment].max(1) as f64
}

/// The restricted master. Its rows are, in blocks of one for each customer: the entries, the balance of the steps, and the load in
/// each compartment. The fleet's rows come last.
struct StepMaster<'a> {
    network: &'a Network<'a>,
    lp: PricedLp<'a, (), PathStep>,
    first_fleet_row: usize,
}

/// Raises the bound to the LP's value for steps of so many arcs. The master starts with the steps of these routes.
pub(crate) fn raise_bound(
    run: &Run,
    network: &Network,
    params: &PStepParams,
    arcs: usize,
    routes: &[Route],
) -> Result<(), Halt> {
    let Run { bounds, control, .. } = run;
    control.reserve(32.0 * network.nodes.pow(2) as f64)?;
    let mut pricer = StepPricer::new(network, control, params, arcs);
    let mut master = StepMaster::new(network, control, params.artificial_markup * bounds.cutoff() as f64)?;
    master.add(routes.iter().flat_map(|route| steps_of(network, route, pricer.arcs)).collect())?;
    while !bounds.is_settled() {
        master.lp.solve()?;
        master.drop_dear_columns(params.columns_per_row)?;
        let duals = master.duals();
        let (steps, _) = control.timed("heuristic pricing", || pricer.price(&duals, params.heuristic_labels))?;
        if master.add_improving(steps)? {
            continue;
        }
        let (steps, least_costs) = control.timed("exact pricing", || pricer.price(&duals, usize::MAX))?;
        let bound = master.bound(least_costs).lower();
        bounds.raise(bound);
        bounds.explain(bound, || master.explain(&duals, least_costs));
        bounds.show_arcs(
            Explanation::default().with_routes(master.solution()).arcs.iter().map(|arc| (arc.from, arc.to, arc.value)),
        );
        bounds.log(master.lp.iteration("pricing"));
        let used = Vec::from_iter(master.lp.used().map(|(step, _)| step.stops()));
        let has_grown =
            pricer.neighbourhoods.forbid_cycles(used.iter().map(Vec::as_slice), u64::BITS as usize, usize::MAX);
        if !master.add_improving(steps)? && !has_grown {
            let with_cycle = used.iter().filter(|stops| (1..stops.len()).any(|at| stops[..at].contains(&stops[at])));
            note_cycles_left(bounds, with_cycle.count());
            break;
        }
        master.lp.retain_columns(
            master.lp.columns.iter().map(|step| pricer.neighbourhoods.allows(&step.stops())).collect(),
        )?;
    }
    Ok(())
}

/// Says so in the result if a label's memory had no room to rule out some cycles, so that the bound is below its full value.
pub(crate) fn note_cycles_left(bounds: &Bounds, count: usize) {
    if count > 0 {
        bounds.note_figure("cycles left for lack of memory", count as f64);
    }
}

/// Cuts a route into steps, from its end.
fn steps_of(network: &Network, route: &Route, arcs: usize) -> Vec<PathStep> {
    let nodes = [&[DEPOT], route.customers(), &[DEPOT]].concat();
    let step = |last: usize| {
        let first = last.saturating_sub(arcs);
        PathStep { nodes: nodes[first..=last].to_vec(), prior: network.instance.load(nodes[..first].iter().copied()) }
    };
    (1..nodes.len()).rev().step_by(arcs).map(step).collect()
}

impl<'a> StepMaster<'a> {
    fn new(network: &'a Network, control: &'a Control, artificial_cost: f64) -> Result<Self, Halt> {
        let customers = network.customers().len();
        let equations = [vec![1.0; customers], vec![0.0; customers]].concat();
        let mut lp = PricedLp::new(control, "master LP", LpSetup::new(network), &equations, artificial_cost)?;
        let mut sides =
            vec![Side { sense: Sense::AtLeast, value: 0.0, is_cut: false }; customers * network.capacity.len()];
        let first_fleet_row = equations.len() + sides.len();
        sides.extend(Constraint::fleet(network).iter().map(Side::from));
        lp.add_rows(vec![(); sides.len()], &sides, vec![Vec::new(); sides.len()])?;
        Ok(Self { network, lp, first_fleet_row })
    }

    fn line(&self, step: &PathStep) -> Line {
        let network = self.network;
        let mut entries = BTreeMap::<usize, f64>::new();
        let mut add = |block: usize, node: usize, entry: f64| {
            if node != DEPOT {
                *entries.entry(block * (network.nodes - 1) + node - 1).or_default() += entry;
            }
        };
        let first = step.nodes[0];
        let last = step.nodes[step.nodes.len() - 1];
        step.nodes[1..].iter().for_each(|&node| add(0, node, 1.0));
        add(1, first, 1.0);
        add(1, last, -1.0);
        let load = network.instance.load(step.nodes.iter().copied());
        for (compartment, prior) in step.prior.iter().enumerate() {
            add(2 + compartment, first, share(network, compartment, prior + network.demand(first)[compartment]));
            add(2 + compartment, last, -share(network, compartment, prior + load[compartment]));
        }
        entries.extend((self.first_fleet_row..self.lp.sides.len()).filter(|_| first == DEPOT).map(|row| (row, 1.0)));
        Line::column(
            step.cost(network) / self.lp.scale,
            entries.into_iter().filter(|&(_, entry)| entry != 0.0).collect(),
        )
    }

    fn add(&mut self, steps: Vec<PathStep>) -> Result<(), Halt> {
        let lines = Vec::from_iter(steps.iter().map(|step| self.line(step)));
        self.lp.add_columns(steps, &lines)
    }

    /// Adds the steps that would enter the basis, and tells whether there were any.
    fn add_improving(&mut self, mut steps: Vec<PathStep>) -> Result<bool, Halt> {
        // Rounding can make a column that is in the LP look negative for ever.
        steps.retain(|step| self.lp.reduced_cost(&self.line(step)) < -NOISE / 2.0 && !self.lp.columns.contains(step));
        let has_any = !steps.is_empty();
        self.add(steps).map(|()| has_any)
    }

    fn drop_dear_columns(&mut self, columns_per_row: usize) -> Result<(), Halt> {
        self.lp.cut_back_to(columns_per_row * self.lp.sides.len() + 100, f64::INFINITY)
    }

    fn duals(&self) -> StepDuals {
        let duals = self.lp.duals();
        let (of_customers, of_fleet) = duals.split_at(self.first_fleet_row);
        let blocks = Vec::from_iter(of_customers.chunks(self.network.nodes - 1).map(|block| [&[0.0], block].concat()));
        StepDuals {
            entry: blocks[0].clone(),
            balance: blocks[1].clone(),
            load: blocks[2..].to_vec(),
            route: of_fleet.iter().sum(),
            threshold: -1e-9 * self.lp.scale,
        }
    }

    /// The Lagrangian bound, given the least that the reduced costs of a solution's steps add up to.
    fn bound(&self, least_costs: f64) -> SafeSum {
        let mut sum = SafeSum::default();
        for (dual, side) in self.lp.duals().iter().zip(&self.lp.sides) {
            sum.add(dual * side.value);
            sum.allow_for(4.0 * dual * side.value.max(1.0));
        }
        sum.add(least_costs);
        // The costs of the steps went into the reduced costs, and they are about as large as the bound.
        sum.allow_for(sum.lower());
        sum
    }

    fn solution(&self) -> Vec<WeightedRoute> {
        let mut weights = BTreeMap::<&[usize], WeightedRoute>::new();
        for (step, weight) in self.lp.used() {
            let unused = || WeightedRoute {
                nodes: step.nodes.clone(),
                vehicle_type: 1,
                weight: 0.0,
                cost: step.cost(self.network),
            };
            weights.entry(&step.nodes).or_insert_with(unused).weight += weight;
        }
        weights.into_values().collect()
    }

    fn explain(&self, duals: &StepDuals, least_costs: f64) -> Explanation {
        let network = self.network;
        let mut explanation = Explanation::of_duals(duals.entry[1..].to_vec());
        for (dual, side) in self.lp.duals().iter().zip(&self.lp.sides).skip(self.first_fleet_row) {
            explanation.add_term(Explanation::FLEET, dual * side.value);
        }
        if least_costs < -1e-6 * self.lp.scale {
            explanation.add_term(Explanation::NEGATIVE_COSTS, least_costs);
        }
        let bound = self.bound(least_costs);
        explanation.add_term(Explanation::ROUNDING, bound.lower() - bound.value());
        for (customer, &dual) in
            duals.load.iter().flat_map(|duals| duals.iter().enumerate()).filter(|&(_, &dual)| dual != 0.0)
        {
            explanation.cuts.push(BindingCut {
                family: "load".to_owned(),
                customers: vec![customer],
                right_hand_side: 0.0,
                dual,
            });
        }
        explanation.set_reduced_costs(network.nodes, |from, to| {
            Some(network.cost(from, to)? as f64 - duals.entry[to] - if from == DEPOT { duals.route } else { 0.0 })
        });
        explanation.with_routes(self.solution())
    }
}
