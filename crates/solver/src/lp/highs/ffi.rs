//! The calls that the `highs` crate lacks.
//!
//! Every call passes the pointer of a live model, and arrays that are as long as the counts passed with them. Those
//! that allocate go through [`guard`].

#![allow(unsafe_code)]

use std::{
    ffi::{CStr, c_char, c_int, c_void},
    ops::{Range, RangeInclusive},
    ptr::null_mut,
};

use highs::{ColProblem, HighsOptionValue, Model};
use highs_sys::*;

use super::{
    DEVEX, FALLBACKS,
    guard::{self, Exception},
};
use crate::{
    algorithms::retain_at,
    lp::{Basis, Ending, Line, Lp, LpSolution, Mip, MipEvents, Simplex, Status},
    run::{Halt, Meter, Stop},
};

/// The work of a solve: so much for each entry of the matrix and for each row, once and then again for each pivot.
const SETUP_WORK_PER_ENTRY: f64 = 40.0;
const SETUP_WORK_PER_ROW: f64 = 3000.0;
const PIVOT_WORK_PER_ENTRY: f64 = 0.6;
const PIVOT_WORK_PER_ROW: f64 = 170.0;

struct Listener<'a> {
    stop: &'a Stop,
    mip: Option<&'a dyn MipEvents>,
}

pub(crate) struct Highs<'a> {
    model: Model,
    pub(super) stop: &'a Stop,
    /// What its solves are charged to.
    pub(super) meter: Option<&'a Meter>,
    /// The basis of the last solve. HiGHS starts from it too, but stops handing it out once the model has changed.
    basis: Basis,
}

// SAFETY: the model is owned, and HiGHS ties no part of it to a thread between two calls.
unsafe impl Send for Highs<'_> {}

fn halt(stop: &Stop, exception: Exception) -> Halt {
    match exception {
        Exception::OutOfMemory => stop.out_of_memory("the system gave HiGHS no more memory"),
        Exception::Other => Halt::Failed("HiGHS threw an exception".to_owned()),
    }
}

fn statuses(codes: &[HighsInt]) -> Vec<Status> {
    let status = |&code: &HighsInt| match code {
        _ if code == kHighsBasisStatusBasic => Status::Basic,
        _ if code == kHighsBasisStatusUpper => Status::Upper,
        _ => Status::Lower,
    };
    codes.iter().map(status).collect()
}

fn codes(statuses: &[Status]) -> Vec<HighsInt> {
    let code = |status: &Status| match status {
        Status::Lower => kHighsBasisStatusLower,
        Status::Basic => kHighsBasisStatusBasic,
        Status::Upper => kHighsBasisStatusUpper,
    };
    statuses.iter().map(code).collect()
}

/// Lines in the compressed form that HiGHS takes.
#[derive(Default)]
struct Packed {
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

impl Packed {
    fn new(lines: &[Line]) -> Self {
        let mut packed = Self::default();
        for line in lines {
            packed.costs.push(line.cost);
            packed.lower.push(line.lower);
            packed.upper.push(line.upper);
            packed.starts.push(packed.indices.len() as HighsInt);
            packed.indices.extend(line.entries.iter().map(|entry| entry.0 as HighsInt));
            packed.values.extend(line.entries.iter().map(|entry| entry.1));
        }
        packed
    }
}

impl<'a> Highs<'a> {
    /// An empty, silent model on one thread, which obeys the order to stop.
    pub(crate) fn new(stop: &'a Stop) -> Result<Self, Halt> {
        guard::ensure_headroom().map_err(|exception| halt(stop, exception))?;
        let model =
            Model::try_new(ColProblem::default()).map_err(|_| Halt::Failed("HiGHS failed to start".to_owned()))?;
        let mut highs = Self { model, stop, meter: None, basis: Basis::default() };
        highs.set("threads", 1)?;
        Ok(highs)
    }

    /// The version of the library that is linked in.
    pub(crate) fn version() -> String {
        // SAFETY: HiGHS returns a static C string.
        unsafe { CStr::from_ptr(Highs_version()) }.to_string_lossy().into_owned()
    }

    fn checked(&self, status: Result<HighsInt, Exception>, call: &str) -> Result<(), Halt> {
        match status.map_err(|exception| halt(self.stop, exception))? {
            STATUS_ERROR => Err(Halt::Failed(format!("HiGHS failed to {call}"))),
            _ => Ok(()),
        }
    }

    pub(crate) fn set(&mut self, option: &str, value: impl HighsOptionValue) -> Result<(), Halt> {
        guard::ensure_headroom().map_err(|exception| halt(self.stop, exception))?;
        self.model.try_set_option(option, value).map_err(|_| Halt::Failed(format!("HiGHS refused the option {option}")))
    }

    pub(crate) fn rows(&self) -> usize {
        self.model.num_rows()
    }

    fn info(&self, name: &CStr) -> HighsInt {
        let mut value = 0;
        // SAFETY: see the module; an unknown name or an exception leaves the value alone.
        let _ = unsafe { guard::Highs_getIntInfoValue(self.model.as_ptr(), name.as_ptr(), &raw mut value) };
        value
    }

    /// The objective as HiGHS sees it, which is fit to guide a search but is no bound.
    fn objective(&self) -> f64 {
        // SAFETY: see the module.
        unsafe { Highs_getObjectiveValue(self.model.as_ptr()) }
    }

    pub(super) fn run_simplex(&mut self, simplex: Simplex) -> Result<Ending, Halt> {
        self.set("simplex_strategy", simplex as i32)?;
        let ending = self.launch(None)?;
        let mut columns = vec![kHighsBasisStatusLower; self.model.num_cols()];
        let mut rows = vec![kHighsBasisStatusLower; self.rows()];
        if self.info(c"basis_validity") == kHighsBasisValidityValid {
            // SAFETY: a valid basis has an entry for each column and row, as both arrays do.
            unsafe { Highs_getBasis(self.model.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
        }
        self.basis = Basis { columns: statuses(&columns), rows: statuses(&rows), duals: Vec::new() };
        // SAFETY: see the module.
        let entries = f64::from(unsafe { Highs_getNumNz(self.model.as_ptr()) });
        let setup = SETUP_WORK_PER_ENTRY * entries + SETUP_WORK_PER_ROW * self.rows() as f64;
        let pivot = PIVOT_WORK_PER_ENTRY * entries + PIVOT_WORK_PER_ROW * self.rows() as f64;
        self.meter
            .inspect(|meter| meter.charge(setup + pivot * f64::from(self.info(c"simplex_iteration_count").max(0))));
        Ok(ending)
    }

    /// Forgets the basis.
    pub(super) fn clear_solver(&mut self) -> Result<(), Halt> {
        // SAFETY: see the module.
        let status = unsafe { guard::Highs_clearSolver(self.model.as_mut_ptr()) };
        self.checked(status, "start afresh")
    }

    /// HiGHS's own time limit counts all solves of a model together, so a callback does the stopping.
    fn launch(&mut self, mip: Option<&dyn MipEvents>) -> Result<Ending, Halt> {
        let listener = Listener { stop: self.stop, mip };
        let events: &[HighsInt] = match mip {
            Some(_) => &[kHighsCallbackMipInterrupt, kHighsCallbackMipImprovingSolution],
            None => &[kHighsCallbackSimplexInterrupt, kHighsCallbackIpmInterrupt],
        };
        let model = self.model.as_mut_ptr();
        // SAFETY: HiGHS calls back only during `Highs_run`, which the listener outlives, and each run sets its own.
        let status = unsafe {
            guard::Highs_setCallback(model, Some(listen), (&raw const listener).cast_mut().cast())
                .and_then(|_| events.iter().try_for_each(|&event| guard::Highs_startCallback(model, event).map(drop)))
                .and_then(|()| guard::Highs_run(model))
                .map(|_| Highs_getModelStatus(model))
        };
        let status = status.map_err(|exception| halt(self.stop, exception))?;
        Ok(match status {
            _ if status == kHighsModelStatusMemoryLimit => return Err(halt(self.stop, Exception::OutOfMemory)),
            MODEL_STATUS_OPTIMAL => Ending::Optimal,
            // No model here is unbounded: costs and columns are never negative.
            MODEL_STATUS_INFEASIBLE | MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => Ending::Infeasible,
            MODEL_STATUS_REACHED_TIME_LIMIT | MODEL_STATUS_REACHED_ITERATION_LIMIT | MODEL_STATUS_OBJECTIVE_BOUND => {
                Ending::Stopped
            }
            _ if status == kHighsModelStatusInterrupt => Ending::Stopped,
            _ => Ending::Unknown,
        })
    }

    #[cfg(test)]
    pub(crate) fn read(&mut self, path: &std::path::Path) -> Result<(), Halt> {
        let path = std::ffi::CString::new(path.as_os_str().as_encoded_bytes()).unwrap();
        // SAFETY: see the module.
        let status = unsafe { guard::Highs_readModel(self.model.as_mut_ptr(), path.as_ptr()) };
        self.checked(status, "read the model")
    }
}

impl Lp for Highs<'_> {
    fn add_rows(&mut self, rows: &[Line]) -> Result<(), Halt> {
        let packed = Packed::new(rows);
        let [lower, upper, values] = [&packed.lower, &packed.upper, &packed.values].map(|list| list.as_ptr());
        let [starts, indices] = [&packed.starts, &packed.indices].map(|list| list.as_ptr());
        let [count, entries] = [rows.len(), packed.values.len()].map(|length| length as HighsInt);
        let model = self.model.as_mut_ptr();
        // SAFETY: see the module.
        let status = unsafe { guard::Highs_addRows(model, count, lower, upper, entries, starts, indices, values) };
        self.checked(status, "add rows")
    }

    fn add_columns(&mut self, columns: &[Line]) -> Result<(), Halt> {
        let packed = Packed::new(columns);
        let [costs, lower, upper, values] =
            [&packed.costs, &packed.lower, &packed.upper, &packed.values].map(|list| list.as_ptr());
        let [starts, indices] = [&packed.starts, &packed.indices].map(|list| list.as_ptr());
        let [count, entries] = [columns.len(), packed.values.len()].map(|length| length as HighsInt);
        let model = self.model.as_mut_ptr();
        // SAFETY: see the module.
        let status =
            unsafe { guard::Highs_addCols(model, count, costs, lower, upper, entries, starts, indices, values) };
        self.checked(status, "add columns")
    }

    fn retain_rows(&mut self, keep: &[bool]) -> Result<(), Halt> {
        self.basis = self.basis();
        retain_at(&mut self.basis.rows, keep);
        let mut mask: Vec<HighsInt> = (0..self.rows()).map(|row| (!keep[row]).into()).collect();
        // SAFETY: the mask has an entry for each row.
        let status = unsafe { guard::Highs_deleteRowsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr()) };
        self.checked(status, "delete rows")
    }

    fn retain_columns(&mut self, keep: &[bool]) -> Result<(), Halt> {
        self.basis = self.basis().of_columns(keep);
        let mut mask: Vec<HighsInt> = (0..self.model.num_cols()).map(|column| (!keep[column]).into()).collect();
        // SAFETY: the mask has an entry for each column.
        let status = unsafe { guard::Highs_deleteColsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr()) };
        self.checked(status, "delete columns")
    }

    fn set_row_range(&mut self, row: usize, range: RangeInclusive<f64>) -> Result<(), Halt> {
        let (lower, upper) = range.into_inner();
        // SAFETY: HiGHS checks the index.
        let status = unsafe { guard::Highs_changeRowBounds(self.model.as_mut_ptr(), row as HighsInt, lower, upper) };
        self.checked(status, "change a row")
    }

    fn set_costs(&mut self, first: usize, costs: &[f64]) -> Result<(), Halt> {
        let last = (first + costs.len()) as HighsInt - 1;
        let model = self.model.as_mut_ptr();
        // SAFETY: there is a cost for each column of the range, and HiGHS checks the range.
        let status = unsafe { guard::Highs_changeColsCostByRange(model, first as HighsInt, last, costs.as_ptr()) };
        self.checked(status, "change costs")
    }

    fn basis(&self) -> Basis {
        self.basis.resized(self.model.num_cols(), self.rows())
    }

    fn set_basis(&mut self, basis: &Basis) -> Result<(), Halt> {
        self.basis = basis.resized(self.model.num_cols(), self.rows());
        let columns = codes(&self.basis.columns);
        let rows = codes(&self.basis.rows);
        // SAFETY: both arrays were just given the model's lengths.
        let status = unsafe { guard::Highs_setBasis(self.model.as_mut_ptr(), columns.as_ptr(), rows.as_ptr()) };
        self.checked(status, "set a basis")
    }

    fn solve(&mut self, simplex: Simplex, attempt: usize) -> Result<Ending, Halt> {
        if attempt == 0 { self.solve_from_basis(simplex) } else { self.solve_afresh(&FALLBACKS[attempt - 1]) }
    }

    fn try_pivots(&mut self, pivots: i32, cutoff: f64) -> Result<f64, Halt> {
        self.set("simplex_iteration_limit", pivots)?;
        // Steepest-edge weights would be recomputed for every trial, which costs more than its few pivots.
        self.set("simplex_dual_edge_weight_strategy", DEVEX)?;
        self.set("objective_bound", cutoff)?;
        Ok(if self.run_simplex(Simplex::Dual)? == Ending::Infeasible { f64::INFINITY } else { self.objective() })
    }

    fn solution(&self) -> LpSolution {
        let mut values = vec![0.0; self.model.num_cols()];
        let mut reduced_costs = values.clone();
        let mut duals = vec![0.0; self.rows()];
        let [x, z, y] = [&mut values, &mut reduced_costs, &mut duals].map(|list| list.as_mut_ptr());
        // SAFETY: this follows a solve, so HiGHS's arrays are no longer than the model; it skips a null array.
        unsafe { Highs_getSolution(self.model.as_ptr(), x, z, null_mut(), y) };
        LpSolution { objective: self.objective(), values, reduced_costs, duals }
    }
}

impl Mip for Highs<'_> {
    fn set_option(&mut self, name: &str, value: f64) -> Result<(), Halt> {
        self.set(name, value)
    }

    fn use_interior_point(&mut self) -> Result<(), Halt> {
        self.set("solver", "ipm")
    }

    fn make_integer(&mut self, columns: Range<usize>) -> Result<(), Halt> {
        if columns.is_empty() {
            return Ok(());
        }
        let kinds = vec![kHighsVarTypeInteger; columns.len()];
        let [first, last] = [columns.start, columns.end - 1].map(|column| column as HighsInt);
        // SAFETY: there is a kind for each column of the range, and HiGHS checks the range.
        let status =
            unsafe { guard::Highs_changeColsIntegralityByRange(self.model.as_mut_ptr(), first, last, kinds.as_ptr()) };
        self.checked(status, "make columns integer")
    }

    fn solve_mip(&mut self, events: &dyn MipEvents) -> Result<Ending, Halt> {
        self.launch(Some(events))
    }

    fn dual_bound(&self) -> f64 {
        let mut value = f64::NEG_INFINITY;
        // SAFETY: see the module; an exception leaves the value alone.
        _ = unsafe { guard::Highs_getDoubleInfoValue(self.model.as_ptr(), c"mip_dual_bound".as_ptr(), &raw mut value) };
        value
    }
}

unsafe extern "C" fn listen(
    event: c_int,
    _: *const c_char,
    out: *const HighsCallbackDataOut,
    back: *mut HighsCallbackDataIn,
    data: *mut c_void,
) {
    // SAFETY: `data` is the listener of the running `launch`.
    let listener = unsafe { &*data.cast::<Listener>() };
    // SAFETY: HiGHS passes its own live structure, or null.
    let out = unsafe { out.as_ref() };
    // SAFETY: HiGHS passes its own live structure, or null.
    let back = unsafe { back.as_mut() };
    if let (Some(mip), Some(out)) = (listener.mip, out) {
        if event == kHighsCallbackMipInterrupt {
            mip.dual_bound(out.mip_dual_bound);
        } else if event == kHighsCallbackMipImprovingSolution && !out.mip_solution.is_null() {
            // SAFETY: HiGHS gives the solution's length with it.
            mip.solution(unsafe { std::slice::from_raw_parts(out.mip_solution, out.mip_solution_size as usize) });
        }
    }
    if let Some(back) = back.filter(|_| event != kHighsCallbackMipImprovingSolution) {
        back.user_interrupt = listener.stop.check().is_err().into();
    }
}
