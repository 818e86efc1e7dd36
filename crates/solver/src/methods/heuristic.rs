//! `heuristic`: the [series](crate::heuristic) of annealing rounds by itself. It finds routes, and gives no bound.

use super::{
    handling::Handling,
    method::{Kind, Method},
};
use crate::{
    heuristic::{HeuristicParams, Series},
    problem::Network,
    run::{Halt, Run},
};

pub(crate) fn method() -> Method {
    Method::new("heuristic", Kind::Heuristic, solve).handling(Handling::of_routes()).with_version(5).described(
        "Ruin and recreate under simulated annealing, and set partitioning over its routes; no bound",
        "seconds, or its time limit",
    )
}

fn solve(Run { bounds, control, seed, start, .. }: &Run) -> Result<(), Halt> {
    start.iter().for_each(|routes| _ = bounds.offer_routes(routes));
    let network = Network::with_times(bounds.instance());
    let params = HeuristicParams::default();
    let mut series = Series::new(&network, bounds, control, &params, *seed);
    if series.is_large() {
        series.begin()?;
    }
    while !series.is_finished(control.threads) && !bounds.is_settled() {
        if series.is_large() {
            series.step_in_parts(
                None,
                series.settling_steps_per_customer() * control.threads,
                control.time_left(),
                control.threads,
            )
        } else {
            series.step(control.threads)
        }?;
    }
    Ok(())
}
