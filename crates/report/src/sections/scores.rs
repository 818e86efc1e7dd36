//! The summary tables: a row for each method, over all instances or by group.

use rayon::prelude::*;
use routebound_solver::Kind;

use crate::{
    page::{Cell, Table},
    scoreboard::{Means, Score, Scoreboard},
    statistics::{extent, mean_estimate},
    study::Study,
    text::{self, mark_if},
};

/// A table for each kind of method that ran.
pub(crate) fn overall_tables(study: &Study) -> Vec<Table> {
    let tables = [Kind::Bound, Kind::Exact, Kind::Heuristic].map(|kind| overall_table(study, kind));
    tables.into_iter().filter(|table| !table.is_empty()).collect()
}

pub(super) fn overall_table(study: &Study, kind: Kind) -> Table {
    table(&Scoreboard::each(study, &[study.whole()], kind), kind)
}

/// Empty if there is only one group.
pub(super) fn table_by_group(study: &Study, kind: Kind) -> Table {
    let boards = Scoreboard::each(study, &study.groups(), kind);
    table(if boards.len() > 1 { &boards } else { &[] }, kind)
}

fn table(boards: &[Scoreboard], kind: Kind) -> Table {
    let (name, finished, gap, explanation) = match kind {
        Kind::Bound => ("Lower bounds", "Finished", "Mean gap (%)", "A bound that was cut short enters no mean."),
        Kind::Heuristic => ("Heuristics", "Finished", "Mean excess (%)", "The excess is the cost above the optimum."),
        _ => ("Exact methods", "Solved", "Mean open gap (%)", "The open gap is between a run's own two bounds."),
    };
    let is_by_group = boards.len() > 1;
    let scores: Vec<_> = boards.iter().flat_map(|board| board.scores.iter().map(move |score| (board, score))).collect();
    let any = |applies: fn(&Means) -> bool| scores.iter().filter_map(|(_, score)| score.means.as_ref()).any(applies);
    let note = [
        "Means are over the instances that the compared methods share, and typical times are shifted geometric means.",
        explanation,
        mark_if(any(|means| means.is_unproven), "† Includes gaps to best known solutions."),
        mark_if(any(|means| means.is_censored), "≥ Runs that a limit stopped count at the time limit."),
    ];
    let mut headings = ["Typical time (s)", gap, "95% interval", "Worst (%)", finished, "Shared", "Limit (s)"];
    lead_with_result(&mut headings, kind);
    let title = format!("{name}{}", if is_by_group { " by group" } else { " on all instances" });
    let rows: Vec<_> = scores.par_iter().map(|(board, score)| row(board, score, is_by_group)).collect();
    Table::new(&title, &["Group", "Method"][usize::from(!is_by_group)..], &headings).rows(rows).note(note.join(" "))
}

fn row(board: &Scoreboard, score: &Score, is_by_group: bool) -> Vec<Cell> {
    let means = score.means.as_ref();
    let estimate = means.and_then(|means| mean_estimate(&means.gaps));
    let gap = |gap: Option<f64>| Cell::from(means.zip(gap).map(|(means, gap)| means.gap_text(gap)));
    let mut cells = [
        means.map(|means| means.time_text(text::measure)).into(),
        gap(estimate.map(|estimate| estimate.value)),
        estimate.and_then(|estimate| estimate.interval).map(|ends| ends.map(text::percent).join(" to ")).into(),
        gap(means.and_then(|means| extent(means.gaps.iter().copied())).map(|[_, worst]| worst)),
        format!("{} of {}", score.finished(), score.runs.len()).into(),
        means.map(|_| board.shared.len().to_string()).into(),
        score.limit_text().into(),
    ];
    lead_with_result(&mut cells, score.method.kind);
    let group = is_by_group.then(|| Cell::from(board.label.as_str()).class("group"));
    let method = Cell::from(score.method.name.as_str()).swatch(score.method.style.css());
    group.into_iter().chain([method]).chain(cells).collect()
}

/// A phone shows only the first columns. An exact method's result is how many it solved, so that goes first.
fn lead_with_result<T>(columns: &mut [T; 7], kind: Kind) {
    if kind == Kind::Exact {
        columns[..5].rotate_right(1);
    }
}
