//! The q-route bound: no walk within a vehicle's weight has a negative reduced cost, and every route is such a walk.

mod blocks;
mod sweep;

use self::sweep::Sweep;
use crate::{
    checked::{Checked, Total},
    duals::Duals,
    limits::Budget,
    lines::Words,
    node::{Check, Node},
    problem::{DEPOT, Problem},
    refusal::{Result, require},
    walks::{self, Hop},
};

/// The size of a full compartment.
const WHOLE: i128 = 1 << 32;

/// Reads each customer's weight, and then the compartments that bound a route's. Tells whether the node is closed.
pub(crate) fn walks(check: &Check, node: &mut Node, duals: &Duals, words: &mut Words) -> Result<bool> {
    let &Check { problem, budget, .. } = check;
    let nodes = check.problem.nodes;
    let weight = |node| if node == DEPOT { Ok(0) } else { words.index(1..=10_000) };
    let weights = (0..nodes).map(weight).collect::<Result<Vec<_>>>()?;
    let compartments = words.rest(|words| Ok(words.index(1..=problem.compartments)?.minus(1)))?;
    require(compartments.len() <= problem.compartments, "a compartment is named twice")?;
    let most = heaviest_route(problem, &check.ranges.capacity, &weights, &compartments);
    for vehicle in 0..problem.vehicles.len() {
        let held = budget.held.get();
        let tolls = if node.has_unlisted_arcs() { duals.as_tolls(vehicle, budget)? } else { None };
        let has_negative_walk = match tolls {
            Some(tolls) => Sweep::new(check, vehicle, tolls)?.has_negative_walk(&weights, most)?,
            None => {
                node.list_arcs(check)?;
                let costs = duals.arc_costs(problem, vehicle, budget)?;
                has_negative_walk(&node.arcs[vehicle], &costs, &weights, most, budget)?
            }
        };
        require(!has_negative_walk, "a walk has a negative reduced cost")?;
        budget.held.set(held);
    }
    Ok(duals.gap(check.cutoff) < 0)
}

/// Whether some walk of at most this weight is negative, given tables of the arcs and of their reduced costs.
fn has_negative_walk(arcs: &[bool], costs: &[i64], weights: &[usize], most: usize, budget: &Budget) -> Result<bool> {
    let nodes = weights.len();
    let hops = |from: usize| {
        let heads = (1..nodes).filter(move |&to| arcs[from.times(nodes).plus(to)] && weights[to] <= most);
        heads.map(move |to| Hop {
            to,
            cost: costs[from.times(nodes).plus(to)],
            step: weights[to],
            earliest: 0,
            latest: most.minus(weights[to]),
        })
    };
    let cheapest = walks::cheapest(nodes, most, hops, budget)?;
    let mut last_stops = (1..nodes).filter(|&last| arcs[last.times(nodes)]);
    Ok(last_stops.any(|last| cheapest[last.times(most.plus(1)).plus(most)].plus(costs[last.times(nodes)]) < 0))
}

/// An upper bound on the weight of a route. It is a fractional knapsack, in which a customer's size is the sum of its
/// shares of these compartments.
fn heaviest_route(problem: &Problem, capacity: &[i64], weights: &[usize], compartments: &[usize]) -> usize {
    let share = |node: usize, at: usize| {
        i128::from(problem.demand(node)[at]).times(WHOLE).over(i128::from(capacity[at].max(1)))
    };
    let item = |node: usize| (weights[node] as i128, compartments.iter().map(|&at| share(node, at)).total());
    let mut items = Vec::from_iter((1..problem.nodes).map(item));
    items.sort_unstable_by(|a, b| a.1.times(b.0).cmp(&b.1.times(a.0)));
    let mut total = 0;
    let mut room = WHOLE.times(compartments.len() as i128);
    for (weight, size) in items {
        if size > room {
            return total.plus(weight.times(room).over(size)) as usize;
        }
        total = total.plus(weight);
        room = room.minus(size);
    }
    total as usize
}
