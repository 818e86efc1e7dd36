//! All labels that lie on a route within the gap, and the arcs that such routes use.
//!
//! A solution below the cutoff has no route whose reduced cost exceeds the gap between the bound and the cutoff. Past
//! the middle, the other direction's labels tell exactly which paths can still be part of one, so few are kept.

use super::{
    completion::Completion,
    enumeration::enumerate,
    graph::{Direction, Graph},
    join::Opposite,
    labelling::{BothSides, Side},
    pool::Pool,
    pricer::{Effort, Pricer},
    prices::Prices,
    store::Store,
};
use crate::{Halt, Run, network::Arc};

/// What is left of a node's routes within the gap.
pub(crate) struct Narrowed {
    pub(crate) pricer: Pricer,
    /// Every elementary route that matters, if they are few enough.
    pub(crate) pool: Option<Pool>,
}

/// Fixes arcs, and enumerates up to `most_routes`. `None` if the labels would exceed `most_labels`.
pub(crate) fn narrow(
    run: &Run,
    pricer: &Pricer,
    prices: &Prices,
    gap: f64,
    most_labels: usize,
    most_routes: usize,
) -> Result<Option<Narrowed>, Halt> {
    let (mut arcs, mut pool) = (Vec::new(), (most_routes > 0).then(Pool::default));
    for graph in pricer.graphs(run, prices, Effort::Exact) {
        let max_cost = gap - graph.start;
        let Some(sides) = run.timed("arc fixing", || expand(run, &graph, max_cost, most_labels))? else {
            return Ok(None);
        };
        let opposite = Opposite::new(&graph, &sides.backward().stores);
        arcs.push(run.timed("arc fixing", || useful_arcs(run, &graph, &sides.forward, &opposite, max_cost)));
        run.check()?;
        if let (Some(routes), Some(arcs)) = (&mut pool, arcs.last())
            && !run.timed("enumeration", || enumerate(run, &graph, arcs, &opposite, (max_cost, most_routes), routes))?
        {
            pool = None;
        }
    }
    Ok(Some(Narrowed { pricer: pricer.with_arcs(arcs), pool }))
}

fn expand<'a>(
    run: &'a Run,
    graph: &'a Graph<'a>,
    max_cost: f64,
    most_labels: usize,
) -> Result<Option<BothSides<'a>>, Halt> {
    let Some(mut sides) = BothSides::new(run, graph, max_cost, usize::MAX, most_labels)? else { return Ok(None) };
    let finish = |side: &mut Side, stores: &[Store], known: usize| {
        let opposite = Opposite::new(graph, stores);
        side.completion.tighten(graph, side.direction, &opposite.cheapest, known);
        while !side.is_complete() && side.labels <= most_labels {
            side.advance(Some(&opposite))?;
        }
        Ok(side.is_complete())
    };
    let is_complete = match &mut sides.backward {
        Some(backward) => {
            finish(&mut sides.forward, &backward.stores, backward.level)?
                && finish(backward, &sides.forward.stores, usize::MAX)?
        }
        None => {
            let (half, known) = (sides.forward.stores.clone(), sides.forward.level);
            finish(&mut sides.forward, &half, known)?
        }
    };
    Ok(is_complete.then_some(sides))
}

fn useful_arcs(run: &Run, graph: &Graph, forward: &Side, opposite: &Opposite, max_cost: f64) -> Vec<Arc> {
    let from_node = |node: usize| {
        let store = &forward.stores[node];
        let links = graph.onward(Direction::Forward, node).iter().filter(|link| {
            let hope = max_cost - link.cost - least(&opposite.cheapest, link.other);
            let mut labels =
                store.by_cost().take_while(|&index| store.labels[index].cost <= hope && run.check().is_ok());
            labels.any(|index| opposite.completes(&store.labels[index], store.spill(index), link, max_cost))
        });
        links.map(|link| (node as u16, link.other)).collect::<Vec<_>>()
    };
    let mut arcs = run.map(0..graph.nodes(), from_node).concat();
    if graph.is_mirrored {
        // Rounding could tell an arc from its reverse, and mirroring needs both.
        arcs.extend(arcs.clone().into_iter().map(|(from, to)| (to, from)));
        arcs.sort_unstable();
        arcs.dedup();
    }
    arcs
}

fn least(cheapest: &Completion, node: u16) -> f64 {
    cheapest.row(node.into()).last().copied().unwrap_or(f64::INFINITY)
}
