//! The instance's file, and what the user says about it that it does not say itself.

use std::path::{Path, PathBuf};

use routebound_formats::{DecimalMark, Document, ReadOptions, Rounding, Source};
use routebound_model::Decimal;

use super::{
    sheets::Sheets,
    vehicles::{Vehicles, amount},
};
use crate::{failure::Failure, output, read_source};

const HEADING: &str = "Reading the file";

#[derive(clap::Args)]
pub(crate) struct Input {
    /// The instance: VRPLIB, TSPLIB, Solomon's or Cordeau's format, a CSV or workbook, a routing service's matrix, or VROOM's input
    file: PathBuf,
    /// A CSV or workbook of demands, for a file that has only distances
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    demands: Option<PathBuf>,
    /// The travel times, as a matrix, a list of pairs or a routing service's reply
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    durations: Option<PathBuf>,
    /// The capacity of each compartment, as 18,12, or one for all
    #[arg(long, value_name = "Q", value_delimiter = ',', value_parser = amount, help_heading = HEADING)]
    capacity: Option<Vec<Decimal>>,
    /// The name or id of the depot; repeat for several
    #[arg(long, value_name = "STOP", help_heading = HEADING)]
    depot: Vec<String>,
    /// Fill in each missing arc with the shortest path
    #[arg(long, help_heading = HEADING)]
    complete: bool,
    /// How to round distances between coordinates: nearest, up, down, dimacs or none
    #[arg(long, value_name = "RULE", help_heading = HEADING)]
    rounding: Option<Rounding>,
    /// What marks the decimals, where the file leaves it open: point or comma
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal_mark: Option<DecimalMark>,
    /// Which table or column gives the costs: distance, duration, or its name
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    metric: Option<String>,
    /// The entry that stands for a missing road, or none [default: -1, and any huge one that stands far apart]
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true, help_heading = HEADING)]
    forbidden: Option<String>,
    #[command(flatten)]
    sheets: Sheets,
    #[command(flatten)]
    vehicles: Vehicles,
}

/// The bytes of the instance, the demands and the travel times. A pipe can be read only once.
#[derive(Clone)]
pub(crate) struct Files(pub(crate) [Vec<u8>; 3]);

impl Input {
    /// Reads the instance, and shows the reader's notes.
    pub(crate) fn read(&self) -> Result<Document, Failure> {
        self.read_from(self.files()?)
    }

    pub(crate) fn read_from(&self, files: Files) -> Result<Document, Failure> {
        let document = self.parse(files, self.rounding)?;
        document.notes().iter().for_each(output::note);
        document.warnings().iter().for_each(output::warning);
        Ok(document)
    }

    pub(crate) fn read_quietly(&self, files: Files) -> Result<Document, Failure> {
        self.parse(files, self.rounding)
    }

    /// The instance as `--rounding none` gives it, unless the user has chosen a rounding.
    pub(crate) fn read_unrounded(&self) -> Option<Document> {
        self.rounding.is_none().then(|| self.parse(self.files().ok()?, Some(Rounding::None)).ok())?
    }

    fn parse(
        &self,
        Files([instance, demands, durations]): Files,
        rounding: Option<Rounding>,
    ) -> Result<Document, Failure> {
        let mut options = self.options()?;
        options.demands = self.demands.as_ref().map(|path| Source::decode(path, demands)).transpose()?;
        options.durations = self.durations.as_ref().map(|path| Source::decode(path, durations)).transpose()?;
        options.rounding = rounding;
        Ok(read_source(&Source::decode(&self.file, instance)?, &options)?)
    }

    pub(crate) fn files(&self) -> Result<Files, Failure> {
        let [demands, durations] =
            [&self.demands, &self.durations].map(|path| path.as_deref().map_or(Ok(Vec::new()), Source::read_bytes));
        let (demands, durations) = (demands?, durations?);
        Ok(Files([Source::read_bytes(&self.file)?, demands, durations]))
    }

    /// The files that are read.
    pub(crate) fn paths(&self) -> Vec<&Path> {
        [&self.file].into_iter().chain(&self.demands).chain(&self.durations).map(PathBuf::as_path).collect()
    }

    fn options(&self) -> Result<ReadOptions, Failure> {
        let mut options = ReadOptions::default();
        options.capacity = self.capacity.clone();
        (options.depot, options.more_depots) =
            (self.depot.first().cloned(), self.depot.iter().skip(1).cloned().collect());
        options.complete = self.complete;
        options.decimal_mark = self.decimal_mark;
        self.metric.iter().for_each(|name| options.set_metric(name));
        self.forbidden.iter().for_each(|entry| options.set_forbidden(entry));
        self.sheets.add_to(&mut options);
        self.vehicles.add_to(&mut options)?;
        Ok(options)
    }
}
