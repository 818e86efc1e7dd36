//! Which search gets the next step.
//!
//! On short routes the set-partitioning bound is nearly tight. Long routes make its pricing slow, but leave the
//! two-index model a small gap. So there branch-and-cut opens, and hands over unless it is closing the gap quickly.
//!
//! Both keep their trees, and the choice is revised as they go: if pricing has had its trial and the best bound is still
//! that of branch-and-cut, that gets most of the work again.
//!
//! On a large instance both would take long over their first node, so the [ascent](crate::bounds::ascent)
//! [opens](opening). It goes on until it has tailed off, or has left a gap that enumeration can close.
//! Branch-cut-and-price then starts from its columns and cuts. On a small instance it only steps in while the root is
//! slow and the bound is poor.
//!
//! A nearly full fleet may have few [full routes](super::full_routes). A search over those then replaces both.

mod opening;

use std::sync::Arc;

use routebound_model::Route;
use smart_default::SmartDefault;

use self::opening::Opening;
pub(crate) use self::opening::OpeningParams;
use super::{
    ExactParams,
    branch_and_cut::BranchAndCut,
    branch_and_price::{BranchAndPrice, PricedState, Routes},
    driver::lend_thread,
    full_routes::FullRoutes,
    primal::{Hints, SearchState},
};
use crate::{
    algorithms::lock,
    arc_lp::ArcSetup,
    bounds::ascent::Ascent,
    colgen::MasterSetup,
    lp::LpSetup,
    pricing::Pricer,
    problem::{Network, SideResources, has_only_loads, timing},
    run::{Bounds, Halt, Meter},
};

/// L stands for the number of customers on a route.
#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct ChoiceParams {
    /// From this L, labelling is slow enough for branch-and-cut to open.
    #[default(14.0)]
    pub(crate) long_route: f64,
    /// From this L, labelling is hopeless, so branch-and-cut never hands over.
    #[default(30.0)]
    pub(crate) very_long_route: f64,
    /// That L is so many times as high with a side constraint or vehicle types, which the two-index LP sees only dimly.
    #[default(3.0)]
    pub(crate) side_constrained: f64,
    /// Branch-and-cut does not open if time windows rule out more than this share of the arcs.
    #[default(0.01)]
    pub(crate) late_arcs: f64,
    /// Branch-and-cut alone may take (L / this)⁴ nodes, since pricing slows down about that steeply.
    #[default(4.0)]
    pub(crate) node_budget_length: f64,
    /// Its root may leave a relative gap of this times L³, which is 1.1% at 14 and 3.2% at 20.
    #[default(4e-6)]
    pub(crate) gap_per_cubed_length: f64,
    /// Beyond this L that gap grows only as L², since no tree closes a wider one.
    #[default(20.0)]
    pub(crate) cubic_up_to: f64,
    /// A root that is still being cut is expected to gain so many times its last rise.
    #[default(2.0)]
    pub(crate) rise_to_come: f64,
    /// Pricing gets a trial of so much work for each pair of nodes. If it has no better bound by then, it may never have.
    #[default(1.5e5)]
    pub(crate) trial: f64,
    /// After that trial, branch-and-cut gets this share of the work for as long as it has the best bound.
    #[default(0.6)]
    pub(crate) leading_share: f64,
    /// The ascent does not come first if the assignment has this share of the first routes' cost. The root then
    /// converges quickly, and its dives find the best routes.
    #[default(0.8)]
    pub(crate) close_assignment: f64,
    /// That holds up to so many customers.
    #[default(200)]
    pub(crate) quick_root_up_to: usize,
    /// It hands over once the gap is below this share of the mean cost of a route.
    #[default(0.1)]
    pub(crate) closable_gap: f64,
    /// A root is slow if it has no bound after so much work.
    #[default(2e8)]
    pub(crate) slow_root: f64,
    /// The ascent then helps until the bound has this share of the incumbent's cost.
    #[default(0.9)]
    pub(crate) fair_bound: f64,
}

#[derive(Clone, Copy)]
enum Stage {
    /// The ascent works, and branch-and-cut beside it if that keeps up.
    Ascent,
    /// The ascent has ended, and the instance is too large for any tree.
    Exhausted,
    /// Branch-and-cut works alone. This was its bound before its last step.
    Cutting { last_bound: f64 },
    /// Both searches work. Branch-and-cut has led since the run had done so much work, and has had `own_work` since then.
    Contest { trial_end: f64, leads_since: f64, own_work: f64 },
    /// The search over the full routes works alone.
    FullRoutes,
}

/// The two searches, each set up when it first has its turn.
pub(super) struct Searches<'a> {
    masters: MasterSetup<'a>,
    params: &'a ExactParams,
    /// The routes that the first master starts with.
    columns: Vec<Route>,
    hints: Arc<Hints>,
    /// This is `None` once it has no more use.
    ascent: Option<Ascent<'a>>,
    opening: Opening,
    branch_and_cut: Option<BranchAndCut<'a>>,
    branch_and_price: Option<BranchAndPrice<'a>>,
    full_routes: FullRoutes,
    stage: Stage,
    route_length: f64,
    /// The work that branch-and-cut has had.
    cutting_work: f64,
    /// The work that branch-cut-and-price has had before its first bound, less that of the ascent beside it.
    root_work: f64,
}

impl<'a> Searches<'a> {
    /// `assignment` is the bound of the assignment, if that has been solved.
    pub(super) fn new(
        masters: MasterSetup<'a>,
        params: &'a ExactParams,
        columns: Vec<Route>,
        hints: Arc<Hints>,
        assignment: Option<f64>,
    ) -> Self {
        let MasterSetup { network, bounds, control, .. } = masters;
        let mut searches = Self {
            masters,
            ascent: Some(Ascent::new(network, bounds, control, &params.ascent, params.colgen.pricing)),
            opening: Opening::new(assignment),
            root_work: 0.0,
            params,
            columns,
            hints,
            branch_and_cut: None,
            branch_and_price: None,
            full_routes: FullRoutes::NotListed,
            stage: Stage::Cutting { last_bound: 0.0 },
            route_length: route_length(masters.network, masters.bounds, &params.choice),
            cutting_work: 0.0,
        };
        let customers = network.instance.customers();
        let has_quick_root = customers <= params.choice.quick_root_up_to
            && bounds.lower() >= params.choice.close_assignment * bounds.cutoff() as f64;
        if params.ascent.suits(network) && !has_quick_root {
            searches.stage = Stage::Ascent;
        } else {
            searches.begin_trees(false);
        }
        searches
    }

    /// Opens with branch-and-cut if the routes are long, unless pricing has shown that it copes with them.
    fn begin_trees(&mut self, has_priced: bool) {
        *lock(&self.hints.search) = SearchState::Branching;
        self.stage = Stage::Cutting { last_bound: 0.0 };
        if has_priced || self.route_length < self.params.choice.long_route {
            self.begin_contest();
        }
    }

    /// New searches whose LPs have another scale, and start from these columns.
    pub(super) fn afresh(&self, columns: Vec<Route>) -> Self {
        let lp = LpSetup { scale: 2.0 * self.masters.lp.scale, ..self.masters.lp };
        let mut searches =
            Self::new(MasterSetup { lp, ..self.masters }, self.params, columns, Arc::clone(&self.hints), None);
        searches.begin_trees(false);
        searches
    }

    pub(super) fn step(&mut self) -> Result<(), Halt> {
        let MasterSetup { network, bounds, control, .. } = self.masters;
        if bounds.is_settled() {
            return Ok(());
        }
        control.check()?;
        match self.stage {
            Stage::Ascent => return self.step_opening(),
            Stage::Exhausted => {
                // The primal heuristics run beside the search, and can use its thread.
                if control.threads > 1 {
                    lend_thread();
                }
                return Ok(());
            }
            _ if self.is_root_slow() => return self.help_root(),
            _ => {}
        }
        if let Some(pool) = self.full_routes.take_if_due(network, control, &self.params.full_routes)? {
            let routes = Routes::Enumerated(pool.into());
            let root = self.masters.root(&[], bounds.incumbent().unwrap_or_default().routes());
            self.branch_and_price = Some(BranchAndPrice::new(self.masters, self.params, &self.hints, root, routes));
            self.stage = Stage::FullRoutes;
        }
        let now = control.meter.total();
        match self.stage {
            Stage::Cutting { last_bound } => self.step_cutting_alone(last_bound),
            Stage::Contest { trial_end, .. } if now < trial_end || !self.does_cutting_lead() => {
                self.stage = Stage::Contest { trial_end, leads_since: now, own_work: 0.0 };
                self.step_branch_and_price()
            }
            Stage::Contest { leads_since, own_work, .. }
                if own_work <= self.params.choice.leading_share * (now - leads_since) =>
            {
                self.step_branch_and_cut().map(drop)
            }
            _ => self.step_branch_and_price(),
        }
    }

    /// Gives branch-and-cut a step, and ends its time alone unless it is closing the gap quickly.
    fn step_cutting_alone(&mut self, last_bound: f64) -> Result<(), Halt> {
        let MasterSetup { network: &Network { instance, .. }, bounds, .. } = self.masters;
        let params = &self.params.choice;
        let length = self.route_length;
        let search = self.step_branch_and_cut()?;
        let bound = search.tree.bound();
        let nodes = 1.0 + search.tree.ended as f64;
        let hope = if search.tree.ended == 0 { params.rise_to_come * (bound - last_bound) } else { 0.0 };
        let gap = 1.0 - (bound + hope) / bounds.cutoff() as f64;
        let widest_root_gap = params.gap_per_cubed_length * length.powi(2) * length.min(params.cubic_up_to);
        // A tree that will end halves its gap each time it grows 16-fold.
        let is_quick =
            nodes < (length / params.node_budget_length).powi(4) && gap < widest_root_gap / nodes.sqrt().sqrt();
        let is_plain = has_only_loads(instance) && instance.tariffs().len() == 1;
        let is_very_long = length >= params.very_long_route * if is_plain { 1.0 } else { params.side_constrained };
        self.stage = Stage::Cutting { last_bound: bound };
        if !is_quick && !is_very_long {
            self.begin_contest();
        }
        Ok(())
    }

    fn begin_contest(&mut self) {
        let now = self.masters.control.meter.total();
        let trial = (self.params.choice.trial * self.masters.network.nodes.pow(2) as f64).max(self.cutting_work);
        self.stage = Stage::Contest { trial_end: now + trial, leads_since: now, own_work: 0.0 };
    }

    /// Whether branch-and-cut has the best bound. Before its first step it counts as having that, until pricing has any.
    fn does_cutting_lead(&self) -> bool {
        match &self.branch_and_cut {
            Some(search) => search.tree.bound() >= self.masters.bounds.lower(),
            None => !self.branch_and_price.as_ref().is_some_and(BranchAndPrice::has_bound),
        }
    }

    fn step_branch_and_cut(&mut self) -> Result<&BranchAndCut<'a>, Halt> {
        let MasterSetup { network, bounds, control, lp, .. } = self.masters;
        let before = control.meter.total();
        let lp = LpSetup { engine: self.params.arc_engine, sifts: false, ..lp };
        let setup = ArcSetup { network, bounds, control, lp, params: &self.params.branch_and_cut.lp };
        let search = match &mut self.branch_and_cut {
            Some(search) => search,
            none => none.insert(BranchAndCut::new(setup, &self.params.branch_and_cut, self.params.tree)?),
        };
        search.step(&self.hints)?;
        let work = control.meter.total() - before;
        self.cutting_work += work;
        if let Stage::Contest { own_work, .. } = &mut self.stage {
            *own_work += work;
        }
        Ok(search)
    }

    fn step_branch_and_price(&mut self) -> Result<(), Halt> {
        if let Some(search) = &mut self.branch_and_price {
            let (ending, work) = Meter::measure(|| search.step());
            self.root_work = if search.has_bound() { 0.0 } else { self.root_work + work };
            return ending;
        }
        let MasterSetup { network, bounds, control, params, .. } = self.masters;
        let best = best_routes(bounds);
        let (root, pricer) = match self.ascent.as_ref().and_then(Ascent::ng_routes) {
            Some((master, pricer)) => (self.masters.after(master), pricer.clone()),
            None => {
                let better = Vec::from_iter(best.iter().filter(|route| !self.columns.contains(route)).cloned());
                self.columns.extend(better);
                (self.masters.root(&self.columns, &best), Pricer::new(network, control, params.pricing, &best)?)
            }
        };
        self.ascent.take_if(|ascent| ascent.ng_routes().is_some());
        let routes = Routes::Priced(pricer.into(), PricedState::of_root(network, control, &self.params.priced));
        self.branch_and_price.insert(BranchAndPrice::new(self.masters, self.params, &self.hints, root, routes)).step()
    }
}

fn best_routes(bounds: &Bounds) -> Vec<Route> {
    bounds.incumbent().map_or_else(Vec::new, |best| best.routes().to_vec())
}

/// About how many customers a route has. It is 0 where windows matter, since the two-index LP hardly sees them.
fn route_length(network: &Network, bounds: &Bounds, params: &ChoiceParams) -> f64 {
    if network.share_of_late_arcs() > params.late_arcs {
        return 0.0;
    }
    // Which vehicle types pay, how much routes wait and how far they reach is plain only from a solution.
    let instance = network.instance;
    let needs_solution =
        instance.tariffs().len() > 1 || timing::has_windows(instance) || SideResources::are_in(instance);
    let routes = bounds.incumbent().filter(|_| needs_solution).map_or(1, |best| best.routes().len());
    network.route_length().min(instance.customers() as f64 / routes as f64)
}
