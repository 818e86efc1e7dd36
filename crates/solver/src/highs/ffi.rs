//! The calls that the `highs` crate lacks.
//!
//! Every call passes the pointer of a live model, and arrays that are as long as the counts passed with them. Those
//! that allocate go through [`guard`].

#![allow(unsafe_code)]

use std::{
    ffi::{CStr, c_char, c_int, c_void},
    ops::Range,
    ptr::null_mut,
};

use highs::{ColProblem, HighsOptionValue, Model};
use highs_sys::*;

use super::{
    Basis, Ending, Line, LpSolution, Simplex,
    guard::{self, Exception},
};
use crate::{
    Halt,
    run::{Meter, Stop},
    tuning::work,
};

/// What a MIP reports while it runs.
pub(crate) trait MipEvents {
    fn solution(&self, values: &[f64]);
    fn dual_bound(&self, bound: f64);
}

struct Listener<'a> {
    stop: &'a Stop,
    mip: Option<&'a dyn MipEvents>,
}

pub(crate) struct Highs<'a> {
    model: Model,
    pub(super) stop: &'a Stop,
    /// What its solves are charged to.
    pub(super) meter: Option<&'a Meter>,
    /// As of the last solve. HiGHS starts from it too, but stops handing it out once the model has changed.
    basis: Basis,
}

fn halt(stop: &Stop, exception: Exception) -> Halt {
    match exception {
        Exception::OutOfMemory => stop.out_of_memory("the system gave HiGHS no more memory"),
        Exception::Other => Halt::Failed("HiGHS threw an exception".to_owned()),
    }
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

    pub(crate) fn add_columns(&mut self, columns: &[Line]) -> Result<(), Halt> {
        let Packed { costs, lower, upper, starts, indices, values } = &Packed::new(columns);
        let (model, count, entries) = (self.model.as_mut_ptr(), costs.len() as HighsInt, values.len() as HighsInt);
        // SAFETY: see the module.
        let status = unsafe {
            guard::Highs_addCols(
                model,
                count,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                entries,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            )
        };
        self.checked(status, "add columns")
    }

    pub(crate) fn add_rows(&mut self, rows: &[Line]) -> Result<(), Halt> {
        let Packed { lower, upper, starts, indices, values, .. } = &Packed::new(rows);
        let (model, count, entries) = (self.model.as_mut_ptr(), lower.len() as HighsInt, values.len() as HighsInt);
        // SAFETY: see the module.
        let status = unsafe {
            guard::Highs_addRows(
                model,
                count,
                lower.as_ptr(),
                upper.as_ptr(),
                entries,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            )
        };
        self.checked(status, "add rows")
    }

    pub(crate) fn retain_columns(&mut self, keep: impl Fn(usize) -> bool) -> Result<(), Halt> {
        self.basis = self.basis().of_columns(&keep);
        let mut mask: Vec<HighsInt> = (0..self.model.num_cols()).map(|column| (!keep(column)).into()).collect();
        // SAFETY: the mask has an entry for each column.
        let status = unsafe { guard::Highs_deleteColsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr()) };
        self.checked(status, "delete columns")
    }

    pub(crate) fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) -> Result<(), Halt> {
        self.basis = self.basis().of_rows(&keep);
        let mut mask: Vec<HighsInt> = (0..self.rows()).map(|row| (!keep(row)).into()).collect();
        // SAFETY: the mask has an entry for each row.
        let status = unsafe { guard::Highs_deleteRowsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr()) };
        self.checked(status, "delete rows")
    }

    pub(crate) fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> Result<(), Halt> {
        // SAFETY: HiGHS checks the index.
        let status = unsafe { guard::Highs_changeRowBounds(self.model.as_mut_ptr(), row as HighsInt, lower, upper) };
        self.checked(status, "change a row")
    }

    /// Gives the columns from `first` on these costs, of which there is at least one.
    pub(crate) fn set_costs(&mut self, first: usize, costs: &[f64]) -> Result<(), Halt> {
        let (first, last) = (first as HighsInt, (first + costs.len()) as HighsInt - 1);
        // SAFETY: there is a cost for each column of the range, and HiGHS checks the range.
        let status =
            unsafe { guard::Highs_changeColsCostByRange(self.model.as_mut_ptr(), first, last, costs.as_ptr()) };
        self.checked(status, "change costs")
    }

    pub(crate) fn make_integer(&mut self, columns: Range<usize>) -> Result<(), Halt> {
        if columns.is_empty() {
            return Ok(());
        }
        let kinds = vec![kHighsVarTypeInteger; columns.len()];
        let (first, last) = (columns.start as HighsInt, columns.end as HighsInt - 1);
        // SAFETY: there is a kind for each column of the range, and HiGHS checks the range.
        let status =
            unsafe { guard::Highs_changeColsIntegralityByRange(self.model.as_mut_ptr(), first, last, kinds.as_ptr()) };
        self.checked(status, "make columns integer")
    }

    /// With the slacks of any rows added since the last solve.
    pub(crate) fn basis(&self) -> Basis {
        self.basis.resized(self.model.num_cols(), self.rows())
    }

    fn fetch_basis(&mut self) {
        let mut basis = Basis { columns: vec![0; self.model.num_cols()], rows: vec![0; self.rows()] };
        if self.info(c"basis_validity") == kHighsBasisValidityValid {
            // SAFETY: a valid basis has an entry for each column and row, as both arrays do.
            unsafe { Highs_getBasis(self.model.as_ptr(), basis.columns.as_mut_ptr(), basis.rows.as_mut_ptr()) };
        }
        self.basis = basis;
    }

    /// Starts from this basis, with the slacks of any rows added since. HiGHS repairs one that does not fit.
    pub(crate) fn set_basis(&mut self, basis: &Basis) -> Result<(), Halt> {
        self.basis = basis.resized(self.model.num_cols(), self.rows());
        let Basis { columns, rows } = &self.basis;
        // SAFETY: both arrays were just given the model's lengths.
        let status = unsafe { guard::Highs_setBasis(self.model.as_mut_ptr(), columns.as_ptr(), rows.as_ptr()) };
        self.checked(status, "set a basis")
    }

    fn info(&self, name: &CStr) -> HighsInt {
        let mut value = 0;
        // SAFETY: see the module; an unknown name or an exception leaves the value alone.
        let _ = unsafe { guard::Highs_getIntInfoValue(self.model.as_ptr(), name.as_ptr(), &raw mut value) };
        value
    }

    pub(crate) fn mip_dual_bound(&self) -> f64 {
        let mut value = f64::NEG_INFINITY;
        // SAFETY: as for `info`.
        let _ =
            unsafe { guard::Highs_getDoubleInfoValue(self.model.as_ptr(), c"mip_dual_bound".as_ptr(), &raw mut value) };
        value
    }

    /// The objective as HiGHS sees it: fit to guide a search, but no bound.
    pub(crate) fn objective(&self) -> f64 {
        // SAFETY: see the module.
        unsafe { Highs_getObjectiveValue(self.model.as_ptr()) }
    }

    /// The last solution; zeros where HiGHS has none.
    pub(crate) fn solution(&self) -> LpSolution {
        let (columns, rows) = (vec![0.0; self.model.num_cols()], vec![0.0; self.rows()]);
        let mut solution =
            LpSolution { objective: self.objective(), values: columns.clone(), reduced_costs: columns, duals: rows };
        let LpSolution { values, reduced_costs, duals, .. } = &mut solution;
        // SAFETY: this follows a solve, so HiGHS's arrays are no longer than the model; it skips a null array.
        unsafe {
            Highs_getSolution(
                self.model.as_ptr(),
                values.as_mut_ptr(),
                reduced_costs.as_mut_ptr(),
                null_mut(),
                duals.as_mut_ptr(),
            )
        };
        solution
    }

    pub(crate) fn solve(&mut self, simplex: Simplex) -> Result<Ending, Halt> {
        self.set("simplex_strategy", simplex as i32)?;
        let ending = self.launch(None)?;
        self.fetch_basis();
        let (entries, rows) = (self.entries() as f64, self.rows() as f64);
        let each = |(per_entry, per_row): (f64, f64)| per_entry * entries + per_row * rows;
        self.meter.inspect(|meter| meter.charge(each(work::LP_SOLVE) + each(work::PIVOT) * self.pivots() as f64));
        Ok(ending)
    }

    fn entries(&self) -> usize {
        // SAFETY: see the module.
        unsafe { Highs_getNumNz(self.model.as_ptr()) as usize }
    }

    /// Of the last solve.
    fn pivots(&self) -> usize {
        self.info(c"simplex_iteration_count").max(0) as usize
    }

    /// Forgets the basis.
    pub(super) fn clear_solver(&mut self) -> Result<(), Halt> {
        // SAFETY: see the module.
        let status = unsafe { guard::Highs_clearSolver(self.model.as_mut_ptr()) };
        self.checked(status, "start afresh")
    }

    pub(crate) fn solve_mip(&mut self, events: &dyn MipEvents) -> Result<Ending, Halt> {
        self.launch(Some(events))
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

unsafe extern "C" fn listen(
    event: c_int,
    _: *const c_char,
    out: *const HighsCallbackDataOut,
    back: *mut HighsCallbackDataIn,
    data: *mut c_void,
) {
    // SAFETY: `data` is the listener of the running `launch`, and HiGHS passes its own live structures or null.
    let (listener, out, back) = unsafe { (&*data.cast::<Listener>(), out.as_ref(), back.as_mut()) };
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
