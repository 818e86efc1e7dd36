//! Branch-cut-and-price: the root, and then one search for each aim.

use std::sync::{Arc, Mutex, PoisonError, atomic::AtomicUsize};

use super::{
    Limits, aims::Aims, price_node::{Node, Routes, Search},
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

    let (mut aims, splits) = (Aims::above(relaxed.bound, network), AtomicUsize::new(0));
    while !run.is_settled() {
        let aim = aims.next(run.bound(), run.cutoff());
        let gap = relaxed.gap(aim);
        crate::trace!(
            1,
            "AIM {aim} gap {gap:.1} root {:.1} ub {} labels {} left {:?}",
            relaxed.bound,
            run.cutoff(),
            relaxed.labels,
            run.time_left()
        );
        let search = Search { run, network, limits, scale, aim, learned: Mutex::new(None), splits: &splits };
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
        // Better routes save work only if they may come in below the aim.
 let is_within_reach = aims.is_near(run.cutoff(), 3.0) || run.best_routes().is_none();
 if matches!(routes, Routes::Priced(..)) && is_within_reach {
            improver.improve(run, network)?;
        }
        let node = Node { master: Arc::new(master), routes, decision: None };
        let mut tree = Tree::new(Open { bound: run.bound(), is_urgent: false, node });
        tree.search(run, aim, usize::MAX, |open| search.process(open))?;
        crate::trace!(1, "nodes {}", tree.processed);
        learned = search.learned.into_inner().unwrap_or_else(PoisonError::into_inner);
        aims.widen(if tree.processed > 1 { crate::knob("WIDEN2", 1.25) } else { crate::knob("WIDEN", 1.5) });
    }
    Ok(())
}
