//! `exact`: the optimum, or the best routes and bound at a limit. The [search](crate::search) relaxes nothing in the end.
//!
//! Its time grows exponentially with the gap that the root leaves.

use super::{
    handling::Handling,
    method::{Kind, Method},
};
use crate::{
    cuts::{CAPACITY, RANK_ONE, only},
    problem::Network,
    run::{Halt, Parameter, ParameterValue, Run},
    search::{BranchAndCutParams, Driver, ExactParams},
};

const AUTO: &str = "auto";
const PRICING: &str = "branch-cut-and-price";
const CUTTING: &str = "branch-and-cut";

pub(crate) fn method() -> Method {
    let switch = |name, meaning: &str| Parameter::switch(name).described(meaning).with_default(true);
    let search = Parameter::choice("search", &[AUTO, PRICING, CUTTING])
        .described("The search; `auto` chooses by the length of the routes.");
    let cuts = Parameter::subset("cuts", &[CAPACITY, RANK_ONE])
        .described("The families of cuts. Branch-and-cut has no rank-1 cuts, and always cuts off subtours.");
    with_body(|run| solve(run, &params_of(run)))
        .taking(search.with_default(AUTO))
        .taking(cuts.with_default("capacity,rank-1"))
        .taking(switch("arc_fixing", "Whether arcs are removed by their reduced costs."))
        .taking(switch(
            "enumeration",
            "Whether the routes within the gap are listed. They still are where nothing else can close a node.",
        ))
        .taking(switch(
            "strong_branching",
            "Whether several candidates are tried. Otherwise it takes the first of its rules.",
        ))
        .taking(switch("heuristics", "Whether annealing and dives look for routes beside the search."))
}

/// `exact`, as solved by this function.
pub(crate) fn with_body(body: impl Fn(&Run) -> Result<(), Halt> + Send + Sync + 'static) -> Method {
    Method::new("exact", Kind::Exact, body).handling(Handling::of_routes()).with_version(5).writing_proofs().described(
        "Branch-cut-and-price: proves the optimum, by branch-and-cut where routes are long",
        "exponential; under a second at 50 customers",
    )
}

/// The parameters of the search that follow from the user's.
fn params_of(run: &Run) -> ExactParams {
    let is_on = |name| run.parameter(name).and_then(ParameterValue::as_switch) == Some(true);
    let search = run.parameter("search").and_then(ParameterValue::as_text).unwrap_or(AUTO);
    let mut params = ExactParams::default();
    if search == PRICING {
        params.choice.long_route = f64::INFINITY;
        params.choice.trial = f64::INFINITY;
    } else if search == CUTTING {
        params.choice.long_route = 0.0;
        params.choice.very_long_route = 0.0;
    }
    if search != AUTO || [CAPACITY, RANK_ONE].iter().any(|family| !run.lists("cuts", family)) {
        params.ascent.from_customers = usize::MAX;
        params.choice.slow_root = f64::INFINITY;
    }
    if search != AUTO || !is_on("enumeration") {
        params.full_routes.after_work = f64::INFINITY;
    }
    for families in [&mut params.colgen.robust_families, &mut params.priced.families, &mut params.pooled.families] {
        *families = only(std::mem::take(families), |family| run.lists("cuts", family));
    }
    params.branch_and_cut.families = BranchAndCutParams::families(run.lists("cuts", CAPACITY));
    params.branch_and_cut.fixes_arcs = is_on("arc_fixing");
    params.priced.fixes_arcs = is_on("arc_fixing");
    params.priced.enumerates = is_on("enumeration");
    params.primal.is_on = is_on("heuristics");
    if !is_on("strong_branching") {
        for branching in
            [&mut params.branch_and_cut.branching, &mut params.priced.branching, &mut params.pooled.branching]
        {
            branching.candidates = 1;
        }
    }
    params
}

pub(crate) fn solve(Run { bounds, control, seed, start, .. }: &Run, params: &ExactParams) -> Result<(), Halt> {
    start.iter().for_each(|routes| _ = bounds.offer_routes(routes));
    let instance = bounds.instance();
    let network = if bounds.recorder.is_on() {
        Network::for_proof(instance, bounds.ceiling)
    } else {
        Network::with_times(instance)
    };
    Driver::new(&network, bounds, control, params, *seed)?.run()
}
