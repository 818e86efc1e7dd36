//! What all pages share. maud escapes all text; only our own assets and plotters' SVG go in as markup.

mod table;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) use self::table::{Cell, Table};
use crate::{chart::Plot, text};

const STYLE: &str = include_str!("../../assets/page.css");
const SCRIPT: &str = include_str!("../../assets/page.js");
/// Makes the browser refuse any request, so that a page is the same without a network.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// A part of a page, listed in its navigation.
pub(crate) struct Section {
    pub(crate) id: &'static str,
    pub(crate) title: &'static str,
    pub(crate) body: Markup,
}

/// A whole page. `kind` says what it is, and `opening` comes before the sections.
pub(crate) fn document(kind: &str, title: &str, opening: Markup, sections: &[Section]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (title) " · routebound " (kind) }
                link rel="icon" href="data:,";
                style { (PreEscaped(STYLE)) }
            }
            body {
                header {
                    p.kind { "routebound " (kind) }
                    h1 { (title) }
                    @if sections.len() > 2 {
                        nav { @for section in sections { a href={ "#" (section.id) } { (section.title) } } }
                    }
                }
                main {
                    (opening)
                    @for section in sections { section id=(section.id) { h2 { (section.title) } (section.body) } }
                }
                script { (PreEscaped(SCRIPT)) }
            }
        }
    };
    page.into_string()
}

/// A sentence in which backticks enclose code.
pub(crate) fn prose(sentence: &str) -> Markup {
    let is_balanced = sentence.matches('`').count().is_multiple_of(2);
    html! {
        @for (index, part) in sentence.split(|letter| is_balanced && letter == '`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

pub(crate) fn figures(plots: impl IntoIterator<Item = Plot>) -> Markup {
    html! {
        div.plots {
            @for plot in plots { figure aria-label=(plot.title) { (PreEscaped(plot.svg)) } }
        }
    }
}

/// Plots under a heading and a line on how to read them; nothing if there are none.
pub(crate) fn exhibit(heading: &str, guide: &str, plots: Vec<Plot>) -> Markup {
    html! { @if !plots.is_empty() { h3 { (heading) } p.guide { (prose(guide)) } (figures(plots)) } }
}

/// The alarm at the top of a page; nothing if all is well.
pub(crate) fn contradictions(sentences: &[String]) -> Markup {
    html! {
        @if !sentences.is_empty() {
            div.banner.fails #contradictions role="alert" {
                h2 { (text::count(sentences.len(), "contradiction")) }
                p { "These results cannot all be true. Trust nothing below until the cause is found." }
                ul { @for sentence in sentences { li { (prose(sentence)) } } }
            }
        }
    }
}
