//! The search of `exact`: branch-cut-and-price, or branch-and-cut where routes are long.
//!
//! ```text
//! bound by the assignment, and find routes                                             driver
//! on a large instance: raise the bound by proximal column generation, until it stalls  choice::opening
//! if routes are long: branch-and-cut, for as long as it closes the gap quickly         choice, branch_and_cut
//! while some node's bound is below the incumbent, take the best:                       tree, branch_and_price
//!     price, cut and fix arcs, until its routes can be enumerated                      branch_and_price::priced
//!     now and then, search only the routes just above its bound                        branch_and_price::probe
//!     price enumerated routes by inspection and cut, until an exact cover can finish   branch_and_price::pooled
//!     if the cuts tail off first, branch                                               branching
//! between the steps of all that, look for better routes                                primal
//! if a small fleet is nearly full, list all its routes instead                         full_routes
//! once the bound reaches the incumbent, it is optimal; with none, nothing is feasible
//! ```
//!
//! Each search and primal heuristic offers a `step`, and the [`Driver`] shares out the work. Every choice rests on
//! counts of [work](crate::run::Meter), so one thread gives the same result on every run. Only a run that nears its time
//! limit, or has too little time for the instance, goes by the clock.

mod branch_and_cut;
mod branch_and_price;
mod branching;
mod choice;
mod driver;
mod full_routes;

#[cfg(test)]
mod large_tests;
mod primal;
#[cfg(test)]
mod published_tests;
#[cfg(test)]
pub(crate) mod tests;
mod tree;

use smart_default::SmartDefault;

pub(crate) use self::{branch_and_cut::BranchAndCutParams, driver::Driver};
use self::{
    branch_and_price::{PooledParams, PricedParams, ProbeParams},
    choice::{ChoiceParams, OpeningParams},
    full_routes::FullRoutesParams,
    primal::PrimalParams,
    tree::TreeParams,
};
use crate::{
    bounds::ascent::AscentParams,
    colgen::ColGenParams,
    cover::CoverParams,
    heuristic::HeuristicParams,
    lp::{Engine, highs},
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct ExactParams {
    /// What solves the restricted masters. By default, their size decides.
    pub(crate) master_engine: Option<Engine>,
    /// What solves the two-index LPs.
    #[default(highs::warm)]
    pub(crate) arc_engine: Engine,
    /// The search starts again at most so many times after an LP that cannot be solved. Each start meets other LPs.
    #[default(4)]
    pub(crate) fresh_starts: u32,
    /// Beyond so many customers, the assignment takes longer than the first routes, and the radial bound stands in for it.
    #[default(500)]
    pub(crate) slow_assignment_from: usize,
    pub(crate) ascent: AscentParams,
    pub(crate) opening: OpeningParams,
    pub(crate) choice: ChoiceParams,
    pub(crate) tree: TreeParams,
    pub(crate) branch_and_cut: BranchAndCutParams,
    pub(crate) priced: PricedParams,
    pub(crate) probe: ProbeParams,
    pub(crate) pooled: PooledParams,
    pub(crate) full_routes: FullRoutesParams,
    pub(crate) colgen: ColGenParams,
    pub(crate) cover: CoverParams,
    pub(crate) primal: PrimalParams,
    pub(crate) heuristic: HeuristicParams,
}
