//! Time and gap against the number of customers.

use std::collections::BTreeMap;

use maud::Markup;
use routebound_solver::Kind;

use crate::{
    chart::{Axis, Caveat, Curve, Lines, Plot, Unit},
    page::exhibit,
    statistics::{mean, typical_time},
    study::{Case, Entrant, Group, Run, Study, group_by},
};

/// Two sizes always lie on a line, and so show nothing of the growth.
const FEWEST_SIZES: usize = 3;

type Runs<'a> = [(&'a Case<'a>, Run<'a>)];
type Measure = fn(&Runs) -> Option<(f64, Caveat)>;

pub(super) fn section(study: &Study) -> Markup {
    let plots = group_by(&study.cases, Case::series).iter().flat_map(|series| plots(study, series)).collect();
    exhibit(
        "Time and gap by the number of customers",
        "A point sums up one method's runs at one size. It is a cross if a limit stopped any of them: the true time is \
         then longer, and the bound may have risen further. Where no optimum is proven, part of a gap is the best \
         known solution's own.",
        plots,
    )
}

fn plots(study: &Study, series: &Group) -> Vec<Plot> {
    let mut by_size = BTreeMap::<usize, Vec<&Case>>::new();
    series.cases.iter().for_each(|case| by_size.entry(case.info.customers).or_default().push(case));
    if by_size.len() < FEWEST_SIZES {
        return Vec::new();
    }
    let measures: [(&str, &str, Unit, Measure); 2] = [
        ("Time", "Typical time (log scale)", Unit::Seconds, time),
        ("Gap", "Mean gap of the lower bound (%)", Unit::Percent, gap),
    ];
    let plots = measures.into_iter().flat_map(|(name, axis_title, unit, measure)| {
        let curves: Vec<Curve> = study.methods.iter().filter_map(|method| curve(method, &by_size, measure)).collect();
        let y = Axis::new(axis_title, unit, curves.iter().flat_map(|curve| &curve.points).map(|point| point.0.1));
        let x = Axis::new("Customers (log scale)", Unit::Customers, by_size.keys().map(|&size| size as f64));
        Lines { title: format!("{name} by size: {}", series.label), x, y, is_cumulative: false }.plots(&curves)
    });
    plots.collect()
}

fn curve(method: &Entrant, by_size: &BTreeMap<usize, Vec<&Case>>, measure: Measure) -> Option<Curve> {
    let point = |(&size, cases): (&usize, &Vec<&Case>)| {
        let runs = cases.iter().filter_map(|&case| Some((case, case.run(&method.name)?)));
        let (value, caveat) = measure(&runs.filter(|(_, run)| !run.has_failed()).collect::<Vec<_>>())?;
        Some(((size as f64, value), caveat))
    };
    let points: Vec<_> = by_size.iter().filter_map(point).collect();
    (!points.is_empty()).then(|| Curve { label: method.name.clone(), style: method.style, points })
}

fn time(runs: &Runs) -> Option<(f64, Caveat)> {
    let seconds = typical_time(&runs.iter().map(|(_, run)| run.counted_seconds()).collect::<Vec<_>>())?;
    Some((seconds, Caveat::new(false, runs.iter().any(|(_, run)| run.is_censored()))))
}

fn gap(runs: &Runs) -> Option<(f64, Caveat)> {
    let bounding = || runs.iter().filter(|(_, run)| run.method.kind != Kind::Heuristic);
    let gaps: Vec<_> = bounding().filter_map(|&(case, run)| case.bound_gap(run)).collect();
    let caveat = Caveat::new(gaps.iter().any(|gap| !gap.is_proven), bounding().any(|(_, run)| run.is_censored()));
    Some((mean(&gaps.iter().map(|gap| gap.percent).collect::<Vec<_>>())?, caveat))
}
