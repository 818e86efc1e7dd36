//! Statistics, plots and HTML reports from run records.
