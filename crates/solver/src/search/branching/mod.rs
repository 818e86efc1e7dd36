//! Branching: the rules propose fractional flows, and [strong] branching chooses one to split the node on.
//!
//! Each rule has a file with its [`BranchingRule`], and one line in a list below.

mod arcs;
mod clusters;
mod fleet;
mod pairs;
mod pseudo_costs;
mod strong;

use std::{collections::BTreeMap, sync::Arc};

use smart_default::SmartDefault;

use self::{
    arcs::{Arcs, Edges},
    clusters::Clusters,
    fleet::Vehicles,
    pairs::Pairs,
};
pub(super) use self::{fleet::RouteCounts, pseudo_costs::PseudoCosts, strong::StrongBranching};
use crate::{
    cuts::{FRACTIONAL, Point, fractionality},
    problem::{Constraint, Flow, Network, Sense},
    proof::{ProofNode, Recorder},
};

/// A rule proposes at most so many flows of a kind. The rest are seldom the best.
const MOST_PROPOSALS: usize = 60;

/// A flow whose value is fractional.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub(crate) flow: Flow,
    pub(crate) value: f64,
}

/// A kind of flow to branch on. Its fields are its parameters.
pub(crate) trait BranchingRule: std::fmt::Debug + Send + Sync {
    /// The flows that are fractional at this point, the most promising first.
    fn candidates(&self, network: &Network, point: &Point) -> Vec<Candidate>;
}

/// Rules that compete with each other.
pub(crate) type Tier = Vec<Arc<dyn BranchingRule>>;

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct BranchingParams {
    /// A tier is asked only if those before it have no candidates.
    pub(crate) tiers: Vec<Tier>,
    /// Strong branching tries so many candidates.
    pub(crate) candidates: usize,
    /// Each side of a candidate gets so many dual pivots, which are enough to rank it.
    #[default(60)]
    pub(crate) pivots: i32,
    /// After so many trials on each side, a flow's pseudo-costs stand in for more trials.
    #[default(3)]
    pub(crate) reliable_after: u32,
    /// A side counts as gaining at least this share of the gap, so that it does not hide the gain of the other.
    #[default(1e-3)]
    pub(crate) least_gain: f64,
}

impl BranchingParams {
    /// A node of branch-and-cut costs only a few trials.
    pub(super) fn for_arcs() -> Self {
        let tiers: Vec<Tier> = vec![
            vec![Arc::new(RouteCounts)],
            vec![Arc::new(Clusters::default()), Arc::new(Edges { sets: 6, ..Edges::default() }), Arc::new(Vehicles)],
            vec![Arc::new(Arcs::default())],
        ];
        Self { tiers, candidates: 10, ..Self::default() }
    }

    /// A priced child is dear, so the choice is worth care.
    pub(super) fn for_pricing() -> Self {
        let tiers: Vec<Tier> = vec![
            vec![
                Arc::new(Clusters::default()),
                Arc::new(Edges { sets: 10, ..Edges::default() }),
                Arc::new(RouteCounts),
                Arc::new(Vehicles),
            ],
            vec![Arc::new(Arcs::default())],
        ];
        Self { tiers, candidates: 20, ..Self::default() }
    }

    /// A pooled child costs little more than a few trials.
    pub(super) fn for_pools() -> Self {
        let edges = Edges { sets: 6, ..Edges::default() };
        let tier: Tier = vec![
            Arc::new(Clusters::default()),
            Arc::new(Pairs),
            Arc::new(edges),
            Arc::new(RouteCounts),
            Arc::new(Vehicles),
        ];
        Self { tiers: vec![tier], candidates: 10, ..Self::default() }
    }

    /// The candidates of the first tier that has any, each flow once.
    pub(super) fn propose(&self, network: &Network, point: &Point) -> Vec<Candidate> {
        let mut found: Vec<Candidate> = Vec::new();
        for tier in &self.tiers {
            for candidate in tier.iter().flat_map(|rule| rule.candidates(network, point)) {
                if found.iter().all(|known| known.flow != candidate.flow) {
                    found.push(candidate);
                }
            }
            if !found.is_empty() {
                break;
            }
        }
        found
    }
}

impl Candidate {
    /// The flow is at most its value rounded down, or at least its value rounded up.
    pub(super) fn sides(&self) -> [Constraint; 2] {
        let down = self.value as usize;
        [
            Constraint::new(self.flow.clone(), Sense::AtMost, down),
            Constraint::new(self.flow.clone(), Sense::AtLeast, down + 1),
        ]
    }
}

/// Adds up the terms of each key, and makes candidates of the fractional totals. Those whose fractionality times their
/// `appeal` is highest come first.
fn most_fractional<K: Ord>(
    terms: impl Iterator<Item = (K, f64)>,
    appeal: impl Fn(&K) -> f64,
    flow: impl Fn(K) -> Flow,
) -> Vec<Candidate> {
    let mut totals = BTreeMap::<K, f64>::new();
    terms.for_each(|(key, value)| *totals.entry(key).or_default() += value);
    let fractional = totals.into_iter().filter(|&(_, value)| fractionality(value) > FRACTIONAL);
    let mut scored = Vec::from_iter(fractional.map(|(key, value)| (fractionality(value) * appeal(&key), key, value)));
    scored.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
    scored.into_iter().take(MOST_PROPOSALS).map(|(_, key, value)| Candidate { flow: flow(key), value }).collect()
}

/// Records a branching, and gives each side its node in the proof.
pub(super) fn record_branching(
    recorder: &Recorder,
    at: ProofNode,
    sides: [Constraint; 2],
) -> [(Constraint, ProofNode); 2] {
    let at_most = sides[0].value.min(sides[1].value);
    let [fewer, more] = recorder.branch(at, &sides[0].flow, at_most);
    sides.map(|side| if side.sense == Sense::AtMost { (side, fewer) } else { (side, more) })
}
