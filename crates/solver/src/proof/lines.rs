//! The lines of a step.

use std::fmt::{Display, Write};

use crate::{
    cuts::rank_one::RankOne,
    flow::{Constraint, Flow},
};

/// Each with a space before it.
pub(crate) fn numbers(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().fold(String::new(), |mut text, item| {
        _ = write!(text, " {item}");
        text
    })
}

/// Types count from 1, and 0 is all of them.
pub(crate) fn types(only: Option<u16>) -> usize {
    only.map_or(0, |vehicle| usize::from(vehicle) + 1)
}

pub(crate) fn quantity(flow: &Flow) -> String {
    match flow {
        Flow::Arc(from, to) => format!("arc {from} {to}"),
        Flow::Edge(a, b) => format!("edge {a} {b}"),
        Flow::Into(set) => format!("into{}", numbers(set.ones())),
        Flow::Routes(only) => format!("routes {}", types(*only)),
        Flow::Serves { customer, vehicle } => format!("serves {} {customer}", vehicle + 1),
        Flow::Together(a, b) => format!("together {a} {b}"),
    }
}

/// Of the side that has at most a value.
pub(crate) fn branch(at_most: &Constraint) -> String {
    format!("branch {} {}\n", at_most.value, quantity(&at_most.flow))
}

/// Duals that are multiples of `step`, a power of two up to 1.
pub(crate) struct DualLines {
    text: String,
    step: f64,
}

impl DualLines {
    /// `visits` has the dual of each customer.
    pub(crate) fn new(step: f64, visits: impl IntoIterator<Item = f64>) -> Self {
        let (lines, scale) = (Self { text: String::new(), step }, ((1.0 / step) as u64).ilog2());
        Self { text: format!("duals {scale}{}\n", lines.whole(visits)), step }
    }

    fn whole(&self, duals: impl IntoIterator<Item = f64>) -> String {
        numbers(duals.into_iter().map(|dual| (dual / self.step).floor() as i64))
    }

    pub(crate) fn line(&mut self, line: impl Display) {
        _ = writeln!(self.text, "{line}");
    }

    pub(crate) fn potentials(&mut self, only: Option<u16>, values: impl IntoIterator<Item = f64>) {
        self.line(format_args!("potentials {}{}", types(only), self.whole(values)));
    }

    pub(crate) fn row(&mut self, dual: f64, quantity: impl Display) {
        if dual != 0.0 {
            self.line(format_args!("row {} {quantity}", (dual / self.step).floor() as i64));
        }
    }

    pub(crate) fn rank_one(&mut self, dual: f64, cut: &RankOne) {
        let members = cut.members.iter().flat_map(|&(customer, numerator)| [customer, numerator.into()]);
        self.row(dual, format_args!("rank-1 {}{}", cut.denominator, numbers(members)));
        let Some(memory) = cut.memory.as_ref().filter(|_| dual != 0.0) else { return };
        self.line(format_args!("memory{}", numbers(memory.nodes.ones())));
        if !memory.arcs.is_empty() {
            self.line(format_args!("memory-arcs{}", numbers(memory.arcs.iter().flat_map(|&(from, to)| [from, to]))));
        }
    }

    /// The text, with the line that says what the duals are for.
    pub(crate) fn end(mut self, step: impl Display) -> String {
        self.line(step);
        self.text
    }
}
