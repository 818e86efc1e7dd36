//! Time and gap against the number of customers.

use std::collections::BTreeMap;

use maud::Markup;

use super::trends::{self, GAP, TIME};
use crate::{
    chart::{Axis, Plot, Unit},
    page::Exhibits,
    study::{Case, Group, Study, group_by},
    text::distinct,
};

/// Two sizes always lie on a line, and so show nothing of the growth.
const FEWEST_SIZES: usize = 3;

pub(super) fn section(study: &Study, exhibits: &mut Exhibits) -> Markup {
    let plots = group_by(&study.cases, Case::series).iter().flat_map(|series| plots(study, series)).collect();
    exhibits.plots_under(
        "Time and gap by the number of customers",
        "A point sums up one method's runs at one size. It is a cross if a limit stopped any of them: the true time is \
         then longer, and the bound may have risen further. Where no optimum is proven, part of a gap is the best \
         known solution's own.",
        plots,
    )
}

/// Whether the section has plots for this instance's series.
pub(super) fn shows(study: &Study, case: &Case) -> bool {
    let series = case.series();
    let own = study.cases.iter().filter(|other| other.series() == series);
    distinct(own.map(|other| other.info.customers)).len() >= FEWEST_SIZES
}

fn plots(study: &Study, series: &Group) -> Vec<Plot> {
    let mut by_size = BTreeMap::<usize, Vec<&Case>>::new();
    series.cases.iter().for_each(|case| by_size.entry(case.info.customers).or_default().push(case));
    if by_size.len() < FEWEST_SIZES {
        return Vec::new();
    }
    let places: Vec<_> = by_size.into_iter().map(|(size, cases)| (size as f64, cases)).collect();
    let x = Axis::new("Customers (log scale)", Unit::Customers, places.iter().map(|place| place.0));
    let plots = [TIME, GAP].into_iter().flat_map(|measure| {
        let curves = measure.curves(study.methods.iter(), &places);
        trends::plots(format!("{} by size: {}", measure.name, series.label), x.clone(), measure.axis(&curves), &curves)
    });
    plots.collect()
}
