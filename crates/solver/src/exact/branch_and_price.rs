//! Branch-cut-and-price: the roots, and then one search for each aim.
//!
//! A fractional number of routes, in all or of one vehicle type, weakens the bound more than any cut repairs. So the
//! instance is first split on those numbers, and each part is a root of its own.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, AtomicUsize, Ordering},
};

use super::{
    Limits,
    aims::Aims,
    branching::{self, Candidate},
    dive::dive,
    price_node::{Node, Routes, Search},
    tree::{Open, Tree},
};
use crate::{
    Halt, Run,
    heuristic::Improver,
    network::Network,
    pricing::{
        column::Row,
        expansion::narrow,
        generation::{Generation, Relaxed},
        master::{Master, Snapshot},
        pricer::Pricer,
    },
};

const NEIGHBOURHOOD: usize = 8;
/// Above this size, the heuristic's first routes may be some percent off and a proof may take long.
const MANY_NODES: usize = 80;

/// A part of the instance, relaxed without any aim.
struct Root {
    master: Snapshot,
    pricer: Pricer,
    relaxed: Relaxed,
    /// No solution in it costs less.
    proven: f64,
    fractional_count: Option<Candidate>,
    /// The routes enumerated at the last aim; as many as can be if that failed.
    last_pool: usize,
    /// The cuts, columns and neighbourhoods from the last aim at which its routes could not be enumerated.
    learned: Option<(Snapshot, Pricer)>,
}

struct Solver<'a> {
    run: &'a Run,
    network: &'a Network<'a>,
    limits: &'a Limits,
    scale: f64,
    splits: AtomicUsize,
    has_dived: AtomicBool,
}

pub(super) fn solve(run: &Run, network: &Network, limits: &Limits, improver: &mut Improver) -> Result<(), Halt> {
    let solver = Solver {
        run,
        network,
        limits,
        scale: network.lp_scale(),
        splits: AtomicUsize::new(0),
        has_dived: AtomicBool::new(false),
    };
    let pricer = Pricer::new(run, network, NEIGHBOURHOOD)?;
    let mut roots = vec![solver.relax(Snapshot::root(network, &improver.routes()), pricer, f64::INFINITY)?];
    let (mut aims, mut aim) = (None, 0);
    loop {
        roots.retain(|root| root.proven.ceil() < run.cutoff() as f64);
        roots.sort_by(|a, b| b.proven.total_cmp(&a.proven));
        let Some(mut root) = roots.pop() else {
            run.raise_bound(run.cutoff() as f64);
            return Ok(());
        };
        run.raise_bound(root.proven);
        if let Some(count) = &root.fractional_count {
            for decision in branching::sides(count) {
                let mut master = root.master.clone();
                master.rows.push(Row::Flow(decision));
                let part = solver.relax(master, root.pricer.clone(), f64::NEG_INFINITY)?;
                roots.push(Root { proven: part.proven.max(root.proven), ..part });
            }
            continue;
        }
        let aims = aims.get_or_insert_with(|| Aims::above(root.proven, network));
        if root.proven.ceil() >= aim as f64 {
            aim = aims.next(root.proven, run.cutoff());
        }
        // Better routes save work only if they may come in below the aim.
        let improver = (aims.is_near(run.cutoff(), 2.0) || run.best_routes().is_none()).then_some(&mut *improver);
        let others = roots.last().map_or(f64::INFINITY, |root| root.proven);
        solver.search(&mut root, aim.min(run.cutoff()), others, improver)?;
        roots.push(Root { proven: aim as f64, ..root });
    }
}

impl Solver<'_> {
    /// `others` is the least that a solution outside this part may cost.
    fn relax(&self, start: Snapshot, mut pricer: Pricer, others: f64) -> Result<Root, Halt> {
        let mut master = Master::new(self.run, self.scale, i64::MAX, start)?;
        let generation = Generation { run: self.run, network: self.network, aim: i64::MAX, others };
        generation.tighten(&mut master, &mut pricer)?;
        let relaxed = generation.prove(&mut master, &pricer)?;
        master.offer_if_whole();
        if others == f64::INFINITY {
            self.run.show_arcs(master.support().arcs);
        }
        master.shed_cuts()?;
        let fractional_count = branching::on_counts(&master).into_iter().next();
        Ok(Root {
            master: master.snapshot(),
            pricer,
            proven: relaxed.bound,
            relaxed,
            fractional_count,
            last_pool: 0,
            learned: None,
        })
    }

    /// Finds the best solution of a root that is below the aim, if there is one.
    fn search(&self, root: &mut Root, aim: i64, others: f64, improver: Option<&mut Improver>) -> Result<(), Halt> {
        let Self { run, network, limits, scale, ref splits, ref has_dived } = *self;
        let gap = root.relaxed.gap(aim);
        let search = Search {
            run,
            network,
            limits,
            scale,
            aim,
            unaimed: &root.pricer,
            others,
            learned: Mutex::new(None),
            splits,
        };
        // A wider aim has several times the routes, so an attempt that is bound to fail is spared.
        let most_routes =
            Some(limits.pool_size(root.relaxed.labels)).filter(|most| root.last_pool <= most / 3).unwrap_or(0);
        let most_labels = limits.fixing_size(root.relaxed.labels);
        let (mut pricer, pool) = match narrow(run, &root.pricer, &root.relaxed.prices, gap, most_labels, most_routes)? {
            Some(narrowed) => (narrowed.pricer, narrowed.pool),
            None => (root.pricer.clone(), None),
        };
        root.last_pool = pool.as_ref().map_or(usize::MAX, |pool| pool.len());
        let (master, routes) = match (pool, root.learned.take()) {
            (Some(pool), _) => {
                (search.for_pool(root.master.clone(), aim)?.snapshot(), Routes::Enumerated(Arc::new(pool)))
            }
            (None, learned) => {
                improver.map_or(Ok(()), |improver| improver.improve(run, network))?;
                learned.iter().for_each(|(_, earlier)| pricer.adopt_neighbourhoods(earlier));
                (learned.map_or_else(|| root.master.clone(), |(master, _)| master), Routes::Priced(pricer, gap))
            }
        };
        // A large pool may hold the search for long, so first make sure of good routes in case time runs out.
        if root.last_pool > limits.cover_routes / 10
            && network.nodes > MANY_NODES
            && !has_dived.swap(true, Ordering::Relaxed)
        {
            dive(&search, root.master.clone(), root.pricer.clone(), 1, false)?;
        }
        let node = Node { master: Arc::new(master), routes, decision: None };
        let mut tree = Tree::new(Open { bound: root.proven, is_urgent: false, node }, others);
        tree.search(run, aim, usize::MAX, |open| search.process(open))?;
        root.learned = search.learned.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(())
    }
}
