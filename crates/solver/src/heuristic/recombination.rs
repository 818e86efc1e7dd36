//! Set partitioning over the routes that the heuristic has met: the best routes of different solutions often fit
//! together. It gives no bound.

use smart_default::SmartDefault;

use super::{HeuristicParams, anneal::Annealer, seen::SeenRoutes};
use crate::{
    colgen::{ColGenParams, MasterSetup, Snapshot},
    cover::{CoverParams, Coverage, ExactCover},
    lp::LpSetup,
    run::{Bounds, Halt, Meter, Subproblem, Target},
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct RecombinationParams {
    /// It gets this share of the annealing's work, and gains most where routes are short or vehicles differ.
    #[default(0.4)]
    pub(crate) share: f64,
    /// The first one waits until it has earned so much work for each pair of nodes, which is about what its LP takes.
    #[default(1500.0)]
    pub(crate) debt_per_pair: f64,
    /// It first searches this share of the gap between its LP and the incumbent.
    #[default(0.33)]
    pub(crate) first_reach: f64,
    /// Each further search reaches this many times as far.
    #[default(1.3)]
    pub(crate) widening: f64,
    /// It keeps at most so many routes. More would make it slower than a round of annealing.
    #[default(200_000)]
    pub(crate) most_routes: usize,
    pub(crate) master: ColGenParams,
    pub(crate) cover: CoverParams,
}

impl Annealer<'_> {
    /// Offers better solutions of these routes under a widening target, for about so much work.
    ///
    /// Its LP can start from the `master` of a search, whose cuts leave a far smaller gap.
    pub(super) fn recombine(
        &self,
        bounds: &Bounds,
        seen: &SeenRoutes,
        master: Option<Snapshot>,
        work: f64,
    ) -> Result<(), Halt> {
        let Self { network, control, params: HeuristicParams { recombination: params, .. }, .. } = *self;
        let Some(best) = bounds.incumbent().filter(|_| !bounds.is_settled()) else { return Ok(()) };
        let pool = seen.pool(network.nodes);
        let setup = MasterSetup { network, bounds, control, lp: LpSetup::for_masters(network), params: &params.master };
        let start = master.map_or_else(|| setup.root(best.routes(), best.routes()), Snapshot::for_pool);
        let mut master = setup.open(Subproblem::heuristic(Target::Incumbent), start)?;
        let (bound, costs) = match master.converge_on_pool(&pool) {
            // An LP that fails costs only the routes that it might have shown.
            Err(Halt::UnsolvedLp) => return Ok(()),
            priced => priced?,
        };
        let cover = ExactCover { network, bounds, control, params: &params.cover };
        let end = Meter::of_this_task() + work;
        let mut reach = params.first_reach * bound.gap(bounds.cutoff());
        while reach >= 0.0 && Meter::of_this_task() < end {
            let target = Target::Below((bound.value + reach) as i64 + 1);
            let routes = pool.up_to(&costs, bound.gap(target.cutoff(bounds)));
            let search = || cover.search(Subproblem::heuristic(target), &routes, &bound, end - Meter::of_this_task());
            if control.timed("recombination", search)? != Coverage::Complete || target.cutoff(bounds) == bounds.cutoff()
            {
                break;
            }
            reach = params.widening * reach + 1.0;
        }
        Ok(())
    }
}
