//! The model's instance, held by Python.

use std::{ffi::OsString, io::Write, path::PathBuf};

use pyo3::{exceptions::PyOSError, prelude::*};
use routebound::{Document, ReadOptions, Source, embedding};
use routebound_formats::{parse_solution, write_vrplib, write_whole};
use routebound_model::{Decimal, Route, Solution};
use routebound_report::Certificate;

use crate::{
    bad_input,
    numbers::Square,
    statement::{Statement, places_of_rows},
};

/// Each route's vehicle type and customers.
pub(crate) type Routes = Vec<(usize, Vec<usize>)>;

pub(crate) fn solution(routes: Routes) -> Solution {
    Solution::new(
        routes.into_iter().map(|(vehicle, customers)| Route::new(customers).with_vehicle_type(vehicle)).collect(),
    )
}

#[pyclass(frozen, module = "routebound._native")]
pub(crate) struct Instance {
    pub(crate) model: routebound::Instance,
    /// If it was read from a file.
    document: Option<Document>,
    #[pyo3(get)]
    notes: Vec<String>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

impl From<routebound::Instance> for Instance {
    fn from(model: routebound::Instance) -> Self {
        Self { model, document: None, notes: Vec::new(), warnings: Vec::new() }
    }
}

#[pymethods]
impl Instance {
    #[new]
    fn new(
        python: Python,
        statement: &str,
        distances: &Bound<PyAny>,
        durations: Option<&Bound<PyAny>>,
    ) -> PyResult<Self> {
        let statement: Statement = serde_json::from_str(statement).map_err(bad_input)?;
        let (distances, durations) =
            (Square::of(distances, "distances")?, durations.map(|times| Square::of(times, "durations")).transpose()?);
        let (model, notes) = python.detach(|| statement.build(distances, durations)).map_err(bad_input)?;
        Ok(Self { notes, ..model.into() })
    }

    #[staticmethod]
    fn read(python: Python, arguments: Vec<OsString>) -> PyResult<Self> {
        let document = python.detach(|| embedding::read(arguments)).map_err(bad_input)?;
        let (model, notes, warnings) =
            (document.instance().clone(), document.notes().to_vec(), document.warnings().to_vec());
        Ok(Self { model, document: Some(document), notes, warnings })
    }

    #[staticmethod]
    fn generate(python: Python, arguments: Vec<OsString>) -> PyResult<Self> {
        python.detach(|| embedding::generate(arguments)).map(Self::from).map_err(bad_input)
    }

    fn statement(&self) -> PyResult<String> {
        serde_json::to_string(&Statement::of(&self.model)).map_err(bad_input)
    }

    /// The distances, or any travel times of their own, with the depots first.
    fn matrix(&self, of_times: bool) -> Option<Vec<Vec<f64>>> {
        let (matrix, places) =
            (if of_times { self.model.durations()? } else { self.model.roads() }, places_of_rows(&self.model));
        let entry = |from, to| match matrix.get(from, to) {
            None if from != to => f64::INFINITY,
            units => Decimal::new(units.unwrap_or(0), matrix.decimals()).to_f64(),
        };
        Some(places.iter().map(|&from| places.iter().map(|&to| entry(from, to)).collect()).collect())
    }

    fn vrplib(&self) -> String {
        write_vrplib(&self.model)
    }

    fn write(&self, path: PathBuf) -> PyResult<()> {
        write_whole(&path, |file| file.write_all(self.vrplib().as_bytes())).map_err(|error| {
            match error.raw_os_error() {
                // With a number, Python picks the subclass and names the file, as its own `open` does.
                Some(number) => PyOSError::new_err((number, error.kind().to_string(), path.into_os_string())),
                None => error.into(),
            }
        })
    }

    fn read_plan(&self, path: PathBuf) -> PyResult<Routes> {
        let converted = || {
            routebound::read_source(&Source::decode("instance.vrp", self.vrplib().as_bytes())?, &ReadOptions::default())
        };
        let document = self.document.clone().map_or_else(converted, Ok).map_err(bad_input)?;
        let plan = Source::read(&path).and_then(|source| parse_solution(&source, &document)).map_err(bad_input)?;
        Ok(plan.solution().routes().iter().map(|route| (route.vehicle_type(), route.customers().to_vec())).collect())
    }

    /// The page of `certify`, or without `is_given` that of `solve`.
    fn html(&self, routes: Routes, lower_bound: Option<f64>, better: Option<Routes>, is_given: bool) -> String {
        let (routes, better) = (solution(routes), better.map(solution));
        let page = lower_bound.into_iter().fold(Certificate::new(&self.model, &routes), Certificate::lower_bound);
        let mut notes = [&self.notes[..], &self.warnings].concat();
        let drawn = [&routes].into_iter().chain(&better);
        notes.extend(drawn.filter_map(|routes| self.document.as_ref()?.warning_on(routes)));
        notes.dedup();
        let page = page.notes(notes);
        let page = self.document.as_ref().and_then(Document::unit).into_iter().fold(page, Certificate::unit);
        if is_given { better.iter().fold(page, Certificate::better_routes) } else { page.found() }.html()
    }
}
