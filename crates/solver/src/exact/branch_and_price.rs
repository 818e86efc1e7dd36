//! Branch-cut-and-price under a widening aim.
//!
//! The work of a proof grows steeply with the gap between the bound and the cutoff, and a heuristic's routes may be
//! well above the optimum. So the search first looks only for solutions just above the root's bound. If it finds none,
//! the aim itself is a bound, and it looks further.

use std::sync::{Arc, Mutex, PoisonError};

use super::{
    Limits,
    price_node::{Node, Routes, Search},
    tree::{Open, Tree},
};
use crate::{
    Halt, Run,
    heuristic::Improver,
    network::Network,
    pricing::{
        expansion::narrow,
        generation::Generation,
        master::{Master, Snapshot},
        pricer::{Effort, Pricer},
    },
};

pub(super) fn solve(run: &Run, network: &Network, limits: &Limits, improver: &mut Improver) -> Result<(), Halt> {
    let scale = network.lp_scale();
    let mut pricer = Pricer::new(run, network, crate::knob("NG", 8.0) as usize)?;
    let mut master = Master::new(run, scale, Snapshot::root(network, &improver.routes()))?;
    let generation = Generation { run, network, aim: i64::MAX, is_root: true };
    generation.tighten(&mut master, &mut pricer)?;
    let Some(relaxed) = generation.converge(&mut master, &pricer, Effort::Exact)? else { return Err(Halt::Stopped) };
    master.offer_if_whole();
    run.show_arcs(master.support().arcs);
    master.shed_cuts()?;
    let (root, mut learned) = (master.snapshot(), None::<(Snapshot, Pricer)>);
    drop(master);

    let route_cost = relaxed.bound / network.min_routes as f64;
    let mut reach = (crate::knob("AIM0", 0.02) * route_cost).max(1.0);
    while !run.is_settled() {
        let mut aim = (relaxed.bound + reach).max(run.bound()).ceil() as i64 + 1;
        if (run.cutoff() as f64) < relaxed.bound + crate::knob("SNAP", 1.25) * reach {
            aim = run.cutoff();
        }
        let gap = relaxed.gap(aim.min(run.cutoff()));
        crate::trace!(
            1,
            "AIM {aim} gap {gap:.1} root {:.1} ub {} labels {} left {:?}",
            relaxed.bound,
            run.cutoff(),
            relaxed.labels,
            run.time_left()
        );
        let search = Search { run, network, limits, scale, aim, learned: Mutex::new(None) };
        let most_routes = if learned.is_some() { 0 } else { limits.pool_size(relaxed.labels) };
        let (mut narrow_pricer, pool) =
            match narrow(run, &pricer, &relaxed.prices, gap, limits.fixing_labels, most_routes)? {
                Some(narrowed) => (narrowed.pricer, narrowed.pool),
                None => (pricer.clone(), None),
            };
        let (master, routes) = match (pool, learned.take()) {
            (Some(pool), _) => (search.for_pool(root.clone())?.snapshot(), Routes::Enumerated(Arc::new(pool))),
            (None, Some((snapshot, earlier))) => {
                narrow_pricer.adopt_neighbourhoods(&earlier);
                (snapshot, Routes::Priced(narrow_pricer, f64::INFINITY))
            }
            (None, None) => (root.clone(), Routes::Priced(narrow_pricer, gap)),
        };
        let is_hard = matches!(routes, Routes::Priced(..));
        if is_hard {
            improver.improve(run, network)?;
        }
        let node = Node { master: Arc::new(master), routes, decision: None };
        let mut tree = Tree::new(Open { bound: run.bound(), is_urgent: false, node });
        tree.search(run, aim, usize::MAX, |open| search.process(open))?;
        crate::trace!(1, "nodes {}", tree.processed);
        learned = search.learned.into_inner().unwrap_or_else(PoisonError::into_inner);
        reach *= if tree.processed > 1 { crate::knob("WIDEN2", 1.25) } else { crate::knob("WIDEN", 1.5) };
    }
    Ok(())
}
