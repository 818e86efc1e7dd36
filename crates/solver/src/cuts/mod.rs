//! Valid inequalities and their separation, shared by every method that uses them.
//!
//! Each family has one file with its formula and its [`Separator`], and one line in a list below. The one [`CutLoop`] runs
//! such a list on any [`Relaxation`].

mod arc_row;
mod cut_loop;
mod cycles;
mod growth;
mod infeasible_paths;
mod infeasible_routes;
mod multistar;
mod rank_one;
mod rounded_capacity;
mod shrinking;
pub(crate) mod subtour;
mod support;
#[cfg(test)]
mod tests;
mod two_path;

use std::sync::Arc;

#[cfg(test)]
pub(crate) use self::rank_one::{MULTIPLIERS, Memory};
pub(crate) use self::{
    arc_row::ArcRow,
    cut_loop::{CutLoop, Relaxation, Solved, TailingOff, separate},
    infeasible_paths::InfeasiblePaths,
    multistar::MultistarCuts,
    rank_one::{MemoryKind, RankOne, RankOneCuts},
    rounded_capacity::CapacityCuts,
    shrinking::ShrinkingCuts,
    support::{FRACTIONAL, Point, Support, fractionality},
    two_path::TwoPathCuts,
};
use self::{cycles::Cycles, infeasible_routes::InfeasibleRoutes, subtour::SubtourCuts};
use crate::{
    problem::{Column, Constraint, Network},
    run::Meter,
};

/// The names of the families, in the parameter `cuts` and in explanations.
pub(crate) const CAPACITY: &str = "capacity";
pub(crate) const SUBTOUR: &str = "subtour";
pub(crate) const MULTISTAR: &str = "multistar";
pub(crate) const INFEASIBLE_PATH: &str = "infeasible-path";
pub(crate) const TWO_PATH: &str = "two-path";
pub(crate) const RANK_ONE: &str = "rank-1";

/// What a separator finds. An LP passes over the kinds that it has no row for.
pub(crate) enum Cut {
    /// A robust cut, which both the two-index LP and the restricted master take.
    Flow(Constraint),
    /// A cut with other coefficients on the arcs, for the two-index LP.
    Arcs(ArcRow),
    /// A cut on the routes, for the restricted master.
    RankOne(RankOne),
    /// A route that visits a customer twice, which larger ng-neighbourhoods rule out.
    Cycle(Column),
}

/// A family of cuts. Its fields are its parameters.
pub(crate) trait Separator: std::fmt::Debug + Send + Sync {
    /// Cuts that the point violates, and that no solution does. The families before it have `found` those so far.
    fn separate(&self, network: &Network, point: &Point, found: &[Cut], meter: &Meter) -> Vec<Cut>;

    /// The name by which the parameter `cuts` chooses it. A family without one is needed for a correct answer, and always stays.
    fn name(&self) -> Option<&'static str>;

    /// The phase that its time is booked to.
    fn phase(&self) -> &'static str {
        "separation"
    }
}

/// Families of cuts, in the order in which they are tried.
pub(crate) type Separators = Vec<Arc<dyn Separator>>;

/// Those of the families that are needed, or whose name passes the test.
pub(crate) fn only(mut families: Separators, is_wanted: impl Fn(&str) -> bool) -> Separators {
    families.retain(|family| family.name().is_none_or(&is_wanted));
    families
}

/// The families for the two-index LP whose names pass the test. It takes more of these `capacity` cuts than a master does.
pub(crate) fn arc_families(capacity: CapacityCuts, is_wanted: impl Fn(&str) -> bool) -> Separators {
    let capacity = CapacityCuts { nodes_per_cut: 2, most_cuts: 10..=100, ..capacity };
    let families: Separators = vec![
        Arc::new(CapacityCuts { skips_tours: is_wanted(SUBTOUR), ..capacity }),
        Arc::new(SubtourCuts { is_rounded: is_wanted(CAPACITY), ..SubtourCuts::default() }),
        Arc::new(InfeasibleRoutes),
        Arc::new(InfeasiblePaths::default()),
        Arc::new(TwoPathCuts::default()),
        Arc::new(MultistarCuts::default()),
    ];
    only(families, is_wanted)
}

/// The families for a restricted master that leave its pricing as quick as it was.
pub(crate) fn robust_families() -> Separators {
    vec![Arc::new(CapacityCuts::for_searches())]
}

/// All families for a restricted master, with these rank-1 cuts.
pub(crate) fn route_families(rank_one: RankOneCuts) -> Separators {
    vec![
        // Their rows are far denser than those of rank-1 cuts, so only a few are added.
        Arc::new(CapacityCuts { least_violation: 0.1, most_cuts: 5..=12, ..CapacityCuts::for_searches() }),
        Arc::new(rank_one),
        Arc::new(Cycles),
    ]
}
