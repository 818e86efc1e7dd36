//! Which search gets the work.
//!
//! On short routes the set-partitioning bound is nearly tight. Long routes make its pricing slow, but leave the
//! two-index model a small gap. So there branch-and-cut goes first, and hands over unless it is closing the gap quickly.
//!
//! Both keep their trees, and the choice is revised as they go: if pricing has had its trial and the best bound is still
//! that of branch-and-cut, it gets most of the work again.
//!
//! A nearly full fleet may have few [full routes](super::full_routes). They end the search, unless it is much
//! quicker than they would be.

use std::sync::{Mutex, atomic::Ordering};

use super::{
    branch_and_cut::BranchAndCut,
    context::Context,
    full_routes::FullSets,
    node::Routes,
    search::{branch_and_price, search_all},
};
use crate::{
    Halt, timing,
    tuning::{choice as tuning, windows::LATE_ARCS},
};

#[derive(Default)]
struct Choice<'a> {
    /// Set up when it is first due.
    search: Option<BranchAndCut<'a>>,
    work: f64,
    /// The meter at which pricing's trial is over.
    trial_end: f64,
    /// The meter when branch-and-cut last did not lead, and its own work then.
    epoch: (f64, f64),
    /// Once they were looked for.
    full_sets: Option<Option<FullSets>>,
}

/// Runs both searches until one has settled the instance.
pub(super) fn search(context: Context) -> Result<(), Halt> {
    let mut choice = Choice::default();
    let begun = choice.begin(context);
    let choice = Mutex::new(choice);
    let pause = || {
        (context.pause)()?;
        choice.try_lock().map_or(Ok(()), |mut choice| choice.revise(context))?;
        context.errands.catch_up(context)?;
        if context.board.is_settled() { Err(Halt::Stopped) } else { Ok(()) }
    };
    match begun.and_then(|()| pause()).and_then(|()| branch_and_price(Context { pause: &pause, ..context })) {
        Err(Halt::Stopped) if context.board.is_settled() => Ok(()),
        ending => ending,
    }
}

/// About how many customers a route has.
fn route_length(Context { network, board, .. }: Context) -> f64 {
    // The two-index LP hardly sees windows, so it goes first only if they rule out next to no arc.
    if network.share_of_late_arcs() > LATE_ARCS {
        return 0.0;
    }
    // Which vehicle types pay, and how much routes wait, is plain only from a solution.
    let best =
        board.incumbent().filter(|_| network.instance.tariffs().len() > 1 || timing::has_windows(network.instance));
    network.route_length().min(network.instance.customers() as f64 / best.map_or(1, |best| best.routes().len()) as f64)
}

impl<'a> Choice<'a> {
    /// Runs branch-and-cut alone for as long as it suits the instance.
    fn begin(&mut self, context: Context<'a>) -> Result<(), Halt> {
        let (Context { network, board, control, limits, .. }, length) = (context, route_length(context));
        let is_plain = timing::binding(network.instance).is_none() && network.instance.tariffs().len() == 1;
        let is_very_long = length >= limits.very_long_route * if is_plain { 1.0 } else { tuning::SIDE_CONSTRAINED };
        let mut last_bound = 0.0;
        while length >= limits.long_route && !board.is_settled() {
            let (bound, nodes) = self.advance(context)?;
            // A root that is still being cut will rise further.
            let hope = if nodes == 0 { tuning::RISE_TO_COME * (bound - last_bound) } else { 0.0 };
            if !is_very_long && !is_quick(length, 1.0 + nodes as f64, 1.0 - (bound + hope) / board.cutoff() as f64) {
                break;
            }
            last_bound = bound;
        }
        let now = control.meter.total();
        (self.trial_end, self.epoch) =
            (now + (limits.trial * network.nodes.pow(2) as f64).max(self.work), (now, self.work));
        Ok(())
    }

    /// Gives branch-and-cut its share, between two steps of branch-cut-and-price.
    fn revise(&mut self, context: Context<'a>) -> Result<(), Halt> {
        let Context { board, control, ledger, .. } = context;
        self.try_full_routes(context)?;
        while !board.is_settled() {
            let (now, bound) = (control.meter.total(), self.search.as_mut().map(BranchAndCut::bound));
            let leads = bound.map_or(!ledger.has_priced_bound.load(Ordering::Relaxed), |bound| bound >= board.bound());
            if now < self.trial_end || !leads {
                self.epoch = (now, self.work);
                break;
            }
            if self.work - self.epoch.1 > tuning::LEADING_SHARE * (now - self.epoch.0) {
                break;
            }
            self.advance(context)?;
        }
        Ok(())
    }

    fn try_full_routes(&mut self, context: Context) -> Result<(), Halt> {
        let (Context { network, board, control, limits, .. }, now) = (context, context.control.meter.total());
        if now < limits.full_routes.0 || board.is_settled() || network.is_proving() {
            return Ok(());
        }
        let sets = self.full_sets.get_or_insert_with(|| FullSets::list(network, control));
        let Some(sets) = sets.take_if(|sets| now >= limits.full_routes.1 * sets.work()) else { return Ok(()) };
        let pool = control.timed("full routes", || sets.pool(network, control))?;
        search_all(context, &[], Routes::Enumerated(pool.into()))
    }

    /// Returns the bound of branch-and-cut after its next nodes, and how many have ended.
    fn advance(&mut self, context: Context<'a>) -> Result<(f64, usize), Halt> {
        (context.pause)()?;
        let before = context.control.meter.total();
        let search = match &mut self.search {
            Some(search) => search,
            none => none.insert(BranchAndCut::new(context)?),
        };
        search.advance(context)?;
        self.work += context.control.meter.total() - before;
        let progress = (search.bound(), search.nodes());
        self.try_full_routes(context).map(|()| progress)
    }
}

/// The longer the routes, the slower the alternative, so the more nodes and the wider a relative gap are put up with.
fn is_quick(length: f64, nodes: f64, gap: f64) -> bool {
    let widest_root_gap = tuning::GAP_PER_CUBED_LENGTH * length.powi(2) * length.min(tuning::CUBIC_UP_TO);
    // A tree that will end halves its gap each time it grows 16-fold.
    nodes < (length / tuning::NODE_BUDGET_LENGTH).powi(4) && gap < widest_root_gap / nodes.sqrt().sqrt()
}
