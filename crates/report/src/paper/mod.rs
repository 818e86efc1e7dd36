//! A report's tables, plots and headline figures as files for a paper, with a `main.tex` that shows them all.

mod macros;
mod pdf;

use std::path::Path;

use rayon::prelude::*;

use self::{macros::Macros, pdf::Typesetter};
use crate::{
    ReportError, files,
    latex::{escape, prose},
    page::{Content, Exhibit},
    sections::{self, Opening},
    study::Study,
};

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage{array,booktabs,longtable} % for the tables
\usepackage{graphicx}                 % for the plots
\input{macros}
";
/// LaTeX holds back only so many floats, so they are flushed after this many exhibits.
const MOST_WAITING: usize = 6;

pub(crate) fn write(folder: &Path, study: &Study, opening: &Opening, exhibits: &[Exhibit]) -> Result<(), ReportError> {
    let svgs = exhibits.iter().filter_map(|exhibit| match &exhibit.content {
        Content::Plot { plot, .. } => Some(plot.svg.as_str()),
        Content::Table(_) => None,
    });
    let typesetter = Typesetter::new(svgs);
    exhibits.par_iter().try_for_each(|exhibit| write_exhibit(folder, exhibit, &typesetter))?;
    let macros = Macros::new(study, &opening.headline);
    files::write(&folder.join("macros.tex"), macros.definitions().as_bytes())?;
    files::write(&folder.join("main.tex"), main(study, opening, exhibits, &macros).as_bytes())
}

fn write_exhibit(
    folder: &Path,
    Exhibit { name, content, .. }: &Exhibit,
    typesetter: &Typesetter,
) -> Result<(), ReportError> {
    match content {
        Content::Table(table) => {
            files::write(&folder.join(format!("tables/{name}.csv")), table.csv().text().as_bytes())?;
            files::write(&folder.join(format!("tables/{name}.tex")), table.latex(name).text().as_bytes())
        }
        Content::Plot { plot, .. } => {
            files::write(&folder.join(format!("plots/{name}.svg")), plot.svg.as_bytes())?;
            let path = folder.join(format!("plots/{name}.pdf"));
            let pdf = typesetter.pdf(&plot.svg).map_err(|cause| ReportError::Write { path: path.clone(), cause })?;
            files::write(&path, &pdf)
        }
    }
}

fn main(study: &Study, opening: &Opening, exhibits: &[Exhibit], macros: &Macros) -> String {
    let mut text =
        format!("{PREAMBLE}\n\\begin{{document}}\n\\raggedright\n\\section*{{{}}}\n\n", escape(&study.title()));
    for contradiction in &opening.contradictions {
        text += &format!("\\textbf{{Contradiction:}} {}\n\n", prose(contradiction));
    }
    for sentence in
        [&opening.findings, &opening.warnings, &opening.caveats, &sections::notes(study)].into_iter().flatten()
    {
        text += &format!("{}\\medskip\n\n", prose(sentence));
    }
    for section in exhibits.chunk_by(|a, b| a.section == b.section) {
        text += &format!("\\section{{{}}}\n", escape(section[0].section));
        for waiting in section.chunks(MOST_WAITING) {
            text.extend(waiting.iter().map(inclusion));
            text += "\\clearpage\n\n";
        }
    }
    text + "\\section{Macros}\n" + &macros.table().latex("macros").text() + "\n\\end{document}\n"
}

fn inclusion(Exhibit { name, content, .. }: &Exhibit) -> String {
    let Content::Plot { plot, guide } = content else { return format!("\\input{{tables/{name}}}\n") };
    format!(
        "\\begin{{figure}}[htbp]\n\\centering\\sloppy\n\
         \\includegraphics[width=0.7\\linewidth,height=0.8\\textheight,keepaspectratio]{{plots/{name}.pdf}}\n\
         \\caption[]{{{}. {}}}\\label{{fig:{name}}}\n\\end{{figure}}\n",
        escape(&plot.title),
        prose(guide)
    )
}
