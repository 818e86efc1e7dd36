//! The bounds as they close, on one line of a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use routebound_model::Instance;
use routebound_solver::{Method, Outcome, Settings, TracePoint};

use crate::describe;

/// Runs a method, and shows its bounds meanwhile if standard error is a terminal.
pub(crate) fn solve(method: &Method, instance: &Instance, settings: Settings) -> Outcome {
    let line = ProgressBar::new_spinner().with_prefix(method.name().to_owned());
    if line.is_hidden() {
        return method.solve(instance, &settings);
    }
    line.set_style(ProgressStyle::with_template("{prefix} {wide_msg}").expect("the template is well formed"));
    let shown = line.clone();
    let outcome = method.solve(instance, &settings.observe(move |point| shown.set_message(bounds(point))));
    line.finish_and_clear();
    outcome
}

fn bounds(point: TracePoint) -> String {
    let [lower, upper] = [point.lower_bound, point.upper_bound].map(describe::number);
    let gap = point.lower_bound.zip(point.upper_bound).map(|(lower, upper)| describe::gap(lower, upper));
    let gap = gap.map_or("-".to_owned(), describe::percent);
    format!("{:.1} s  bound {lower}  cost {upper}  gap {gap}  (Ctrl-C stops)", point.seconds)
}
