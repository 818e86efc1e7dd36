//! What the user says about spreadsheets, in place of the reader's guesses.

use clap::builder::BoolishValueParser;
use routebound_formats::{Labels, Layout, Matching, ReadOptions};
use routebound_model::TimeUnit;

#[derive(clap::Args)]
#[command(next_help_heading = "Sheets, where a guess is wrong")]
pub(super) struct Sheets {
    /// The name or number of the sheet with the distances, in a workbook
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,
    /// The sheet with the demands, in that workbook or the one of --demands; or none
    #[arg(long, value_name = "SHEET")]
    demands_sheet: Option<String>,
    /// The sheet with the travel times, in that workbook or the one of --durations
    #[arg(long, value_name = "SHEET")]
    durations_sheet: Option<String>,
    /// The columns that are compartments, by heading or by number from 1
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    demand_columns: Option<Vec<String>>,
    /// The column that names the stops, or none
    #[arg(long, value_name = "COLUMN")]
    stop_column: Option<String>,
    /// The column that gives each order line its compartment, or none
    #[arg(long, value_name = "COLUMN")]
    product_column: Option<String>,
    /// The columns where windows open and close, either of which may be none; or one that has both
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    window_columns: Option<Vec<String>>,
    /// The column of service times, or none
    #[arg(long, value_name = "COLUMN")]
    service_column: Option<String>,
    /// The unit of the travel times: s, min or h
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
    /// The unit of windows that are bare numbers: s, min, h, or d for a spreadsheet's fractions of a day
    #[arg(long, value_name = "UNIT")]
    window_unit: Option<TimeUnit>,
    /// The same for service times
    #[arg(long, value_name = "UNIT")]
    service_unit: Option<TimeUnit>,
    /// Columns of the demands to pass over
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    ignore_columns: Vec<String>,
    /// What each stop has in the table of demands: rows or columns
    #[arg(long, value_name = "LAYOUT")]
    demand_layout: Option<Layout>,
    /// How the demands find their stops: name or order
    #[arg(long = "match", value_name = "HOW")]
    matching: Option<Matching>,
    /// Leave out the stops that have no row of demands
    #[arg(long)]
    skip_unlisted: bool,
    /// Where a matrix has its labels: none, top, left or both
    #[arg(long, value_name = "WHERE")]
    labels: Option<Labels>,
    /// Whether a distance that is given in one direction holds for the other too: yes or no
    #[arg(long, value_name = "YES|NO", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    mirror: Option<bool>,
}

impl Sheets {
    pub(super) fn add_to(&self, options: &mut ReadOptions) {
        options.sheet = self.sheet.clone();
        options.demands_sheet = self.demands_sheet.clone();
        options.demand_columns = self.demand_columns.clone();
        options.stop_column = self.stop_column.clone();
        options.product_column = self.product_column.clone();
        options.durations_sheet = self.durations_sheet.clone();
        (options.window_columns, options.service_column) = (self.window_columns.clone(), self.service_column.clone());
        (options.time_unit, options.window_unit, options.service_unit) =
            (self.time_unit, self.window_unit, self.service_unit);
        options.ignore_columns = self.ignore_columns.clone();
        options.demand_layout = self.demand_layout;
        options.matching = self.matching;
        options.skip_unlisted = self.skip_unlisted;
        options.labels = self.labels;
        options.mirror = self.mirror;
    }
}
