//! The two-index LP with cuts, on a warm HiGHS model that holds only some of the arcs. `lp-cuts` is its root, and
//! branch-and-cut runs it in every node.
//!
//! Its columns are the lanes of a [`form`], which are [priced](pricing) in as the duals ask for them. Column 0 is an
//! artificial variable that meets every row at a cost above the cutoff, so the LP is never infeasible, and a node
//! without solutions shows as a bound like any other.

mod form;
mod pricing;
mod proof;
pub(crate) mod rounds;
mod row;
mod separation;

use std::sync::Arc as Shared;

pub(crate) use self::{
    form::{Form, Lane},
    proof::step_of_fixed,
    row::ArcRow,
};
use crate::{
    Halt, assignment,
    cuts::Support,
    flow::Constraint,
    highs::{Basis, Entries, Highs, Line, LpSolution, Simplex, retain_at},
    network::Network,
    run::{Board, Control},
    tuning::arc_lp as tuning,
};

/// All that is needed to set the LP up again.
#[derive(Clone)]
pub(crate) struct ArcSnapshot {
    pub(crate) form: Form,
    /// The lanes that a solution below the cutoff may use, sorted.
    allowed: Shared<Vec<Lane>>,
    columns: Vec<Lane>,
    pub(crate) rows: Vec<ArcRow>,
    basis: Option<Basis>,
}

impl ArcSnapshot {
    /// Starts from the arcs that the assignment bound favours, and those of the best routes.
    pub(crate) fn root(network: &Network, board: &Board, control: &Control, form: Form) -> Result<Self, Halt> {
        // The allowed lanes, and a reduced cost for each.
        control.reserve((form.types(network) * network.nodes * network.nodes) as f64 * 16.0)?;
        let mut arcs = control
            .timed("assignment", || assignment::cheapest_arcs(network, board, &control.stop, tuning::FIRST_ARCS))?;
        let best = board.incumbent().unwrap_or_default();
        arcs.extend(best.routes().iter().flat_map(|route| route.arcs()).map(|(from, to)| (from as u16, to as u16)));
        let (allowed, types) = (form.lanes(network), 0..form.types(network) as u16);
        let lanes = |&arc| types.clone().map(move |vehicle| Lane { arc: form.fold(arc), vehicle });
        let mut columns: Vec<Lane> =
            arcs.iter().flat_map(lanes).filter(|lane| allowed.binary_search(lane).is_ok()).collect();
        columns.sort_unstable();
        columns.dedup();
        let mut rows: Vec<ArcRow> = Constraint::fleet(network).into_iter().map(ArcRow::Flow).collect();
        if form == Form::Typed {
            rows.extend(Constraint::vehicle_counts(network).map(ArcRow::Flow));
            let compartments =
                |vehicle| (0..network.capacity.len()).map(move |compartment| ArcRow::Carried { vehicle, compartment });
            rows.extend(types.clone().flat_map(compartments));
        }
        Ok(Self { form, allowed: Shared::new(allowed), columns, rows, basis: None })
    }
}

pub(crate) struct ArcLp<'a> {
    board: &'a Board,
    control: &'a Control,
    network: &'a Network<'a>,
    pub(crate) lp: Highs<'a>,
    scale: f64,
    state: ArcSnapshot,
    /// The right-hand sides of one customer's equations.
    degrees: Vec<f64>,
    solution: LpSolution,
    /// In cost units, as of the last bound.
    reduced_costs: Vec<f64>,
    /// Of the last bound, if a proof is wanted.
    rounded: proof::RoundedDuals,
}

impl<'a> ArcLp<'a> {
    pub(crate) fn new(
        network: &'a Network<'a>,
        board: &'a Board,
        control: &'a Control,
        scale: f64,
        snapshot: ArcSnapshot,
    ) -> Result<Self, Halt> {
        let (mut lp, degrees) = (Highs::warm(control)?, snapshot.form.degrees(network));
        let sides = degrees.repeat(network.nodes - 1);
        lp.add_rows(&sides.iter().map(|&side| Line::row(side, side, Vec::new())).collect::<Vec<_>>())?;
        let cost = tuning::ARTIFICIAL_MARKUP * board.cutoff() as f64 / scale + 1.0;
        lp.add_columns(&[Line::column(cost, sides.into_iter().enumerate().filter(|entry| entry.1 != 0.0).collect())])?;
        let state = ArcSnapshot { columns: Vec::new(), rows: Vec::new(), basis: None, ..snapshot };
        let (solution, reduced_costs, rounded) = Default::default();
        let mut model = Self { board, control, network, lp, scale, state, degrees, solution, reduced_costs, rounded };
        model.add_lanes(snapshot.columns)?;
        model.add_rows(snapshot.rows)?;
        if let Some(basis) = &snapshot.basis {
            model.lp.set_basis(basis)?;
        }
        Ok(model)
    }

    pub(crate) fn snapshot(&self) -> ArcSnapshot {
        ArcSnapshot { basis: Some(self.lp.basis()), ..self.state.clone() }
    }

    fn first_row(&self) -> usize {
        self.degrees.len() * (self.network.nodes - 1)
    }

    #[inline]
    fn coefficient(&self, row: &ArcRow, lane: Lane) -> f64 {
        self.state.form.mean(lane.arc, |arc| row.coefficient(self.network, Lane { arc, ..lane }))
    }

    fn add_lanes(&mut self, lanes: Vec<Lane>) -> Result<(), Halt> {
        let form = self.state.form;
        let line = |&lane: &Lane| {
            let mut entries = Vec::new();
            form.for_degrees(self.degrees.len(), lane, |row, entry| entries.push((row, entry)));
            let rows =
                self.state.rows.iter().zip(self.first_row()..).map(|(row, index)| (index, self.coefficient(row, lane)));
            entries.extend(rows.filter(|entry| entry.1 != 0.0));
            Line { upper: form.limit(lane), ..Line::column(form.cost(self.network, lane) / self.scale, entries) }
        };
        let lines: Vec<Line> = lanes.iter().map(line).collect();
        self.lp.add_columns(&lines)?;
        self.state.columns.extend(lanes);
        Ok(())
    }

    /// A row's entries on the lanes.
    pub(crate) fn entries(&self, row: &ArcRow) -> Entries {
        let entries = self.state.columns.iter().zip(1..).map(|(&lane, index)| (index, self.coefficient(row, lane)));
        entries.filter(|entry| entry.1 != 0.0).collect()
    }

    pub(crate) fn add_rows(&mut self, rows: Vec<ArcRow>) -> Result<(), Halt> {
        let line = |row: &ArcRow| {
            let (sense, value) = row.side(self.network);
            let (lower, upper) = sense.bounds(value);
            Line::row(lower, upper, [(0, value)].into_iter().chain(self.entries(row)).collect())
        };
        let lines: Vec<Line> = rows.iter().map(line).collect();
        self.lp.add_rows(&lines)?;
        self.state.rows.extend(rows);
        Ok(())
    }

    /// Solves the LP over all allowed lanes, and reports each bound on the way. Returns the last. If a proof is wanted it
    /// reports none, since each would have to be recorded.
    pub(crate) fn solve(&mut self, mut report: impl FnMut(f64)) -> Result<f64, Halt> {
        let mut simplex = Simplex::Dual;
        loop {
            self.solution = self.control.timed("arc LP", || self.lp.optimise(simplex))?;
            let (bound, lanes) = self.control.timed("arc pricing", || self.price());
            if !self.network.is_proving() {
                report(bound);
            }
            if lanes.is_empty() || bound.ceil() >= self.board.cutoff() as f64 {
                return Ok(bound);
            }
            self.add_lanes(lanes)?;
            simplex = Simplex::Primal;
        }
    }

    /// The LP's value in its own units, and a cost in those units.
    pub(crate) fn span_to(&self, cutoff: i64) -> (f64, f64) {
        (self.solution.objective, cutoff as f64 / self.scale)
    }

    /// The lanes in the LP's solution, with their values.
    pub(crate) fn used(&self) -> impl Iterator<Item = (Lane, f64)> + Clone + '_ {
        self.state.columns.iter().copied().zip(self.solution.values[1..].iter().copied()).filter(|used| used.1 > 1e-9)
    }

    pub(crate) fn support(&self) -> Support {
        let arcs = self.used().map(|(Lane { arc: (from, to), .. }, value)| (from.into(), to.into(), value));
        if self.state.form == Form::Folded {
            Support::new(
                self.network.nodes,
                arcs.flat_map(|(from, to, value)| [(from, to, value / 2.0), (to, from, value / 2.0)]),
            )
        } else {
            Support::new(self.network.nodes, arcs)
        }
    }

    /// Drops the cuts that the solution does not rest on. Follows a solve.
    pub(crate) fn shed_cuts(&mut self) -> Result<(), Halt> {
        let (basis, first) = (self.lp.basis(), self.first_row());
        let keep: Vec<bool> = (0..self.lp.rows())
            .map(|row| row < first || !basis.has_row(row) || !self.state.rows[row - first].is_cut())
            .collect();
        self.lp.retain_rows(|row| keep[row])?;
        retain_at(&mut self.state.rows, |index| keep[first + index]);
        Ok(())
    }

    /// Takes dear lanes out of a large LP. Given a gap, fixes those to 0 whose reduced cost exceeds it. Follows a solve.
    pub(crate) fn shed_lanes(&mut self, gap: Option<f64>) -> Result<(), Halt> {
        let cost = |&lane: &Lane| self.reduced_costs[self.slot(lane)];
        let mut costs: Vec<f64> = self.state.columns.iter().map(cost).collect();
        let (wanted, mut dearest) =
            (tuning::KEPT_ARCS * self.first_row() / 2 + tuning::KEPT_ARCS, gap.unwrap_or(f64::INFINITY));
        if costs.len() > 2 * wanted {
            dearest = dearest.min(costs.select_nth_unstable_by(wanted, f64::total_cmp).1.max(self.scale * 1e-6));
        }
        let basis = self.lp.basis();
        let keep: Vec<bool> = (0..=costs.len())
            .map(|column| column == 0 || basis.has_column(column) || cost(&self.state.columns[column - 1]) <= dearest)
            .collect();
        if let Some(gap) = gap {
            self.state.allowed =
                Shared::new(self.state.allowed.iter().copied().filter(|lane| cost(lane) <= gap).collect());
        }
        self.lp.retain_columns(|column| keep[column])?;
        retain_at(&mut self.state.columns, |index| keep[index + 1]);
        retain_at(&mut self.solution.values, |column| keep[column]);
        Ok(())
    }
}
