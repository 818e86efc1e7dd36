//! The report's page, a module for each section. A section that the records give nothing for is left out.

mod answers;
mod details;
mod gaps;
mod growth;
mod instances;
mod scores;
mod setup;
mod thesis;
mod times;
mod wins;

use maud::{Markup, html};
use routebound_solver::Kind;

pub(crate) use self::scores::overall_tables;
use crate::{
    claims::Claim,
    page::{self, Section, prose},
    scoreboard::Scoreboard,
    study::Study,
    text::count,
};

/// What a report says first, in the page and at the terminal.
pub(crate) struct Opening {
    pub(crate) contradictions: Vec<String>,
    pub(crate) findings: Vec<String>,
    pub(crate) caveats: Vec<String>,
    pub(crate) claims: Vec<Claim>,
}

pub(crate) fn page(study: &Study, opening: &Opening) -> String {
    let sections = [
        ("answers", "The thesis's claims", answers::section(&opening.claims)),
        ("bounds", "Lower bounds", gaps::bounds_section(study)),
        ("routes", "Routes", gaps::routes_section(study)),
        ("time", "Time", times::section(study)),
        ("growth", "Growth with size", growth::section(study)),
        ("wins", "Wins", wins::section(study)),
        ("instances", "Instances", instances::section(study)),
        ("thesis", "Beside the thesis", thesis::section(study)),
        ("setup", "Set-up", setup::section(study)),
    ];
    let filled = sections.into_iter().filter(|(.., body)| !body.0.is_empty());
    let sections: Vec<_> = filled.map(|(id, title, body)| Section { id, title, body }).collect();
    page::document("report", &study.title(), first_screen(study, opening), &sections)
}

fn first_screen(study: &Study, opening: &Opening) -> Markup {
    let whole = study.whole();
    let [bounds, solvers] = [Kind::Bound, Kind::Exact].map(|kind| Scoreboard::new(study, &whole, kind));
    let plots = gaps::trade_off_plots(&[bounds]).into_iter().chain(times::solved_plots(&[solvers]));
    let sizes = [(study.records().count(), "run"), (study.methods.len(), "method"), (study.cases.len(), "instance")];
    let [runs, methods, instances] = sizes.map(|(number, noun)| count(number, noun));
    html! {
        (page::contradictions(&opening.contradictions))
        section #findings {
            @for finding in &opening.findings { p.finding { (prose(finding)) } }
            ul.caveats {
                li { (runs) " of " (methods) " on " (instances) "." }
                @for caveat in &opening.caveats { li { (prose(caveat)) } }
            }
            (page::figures(plots))
        }
    }
}
