//! Every rule by which a reader guesses. `docs/sheets.md` lists them, each with the flag that overrides it.
//!
//! A rule only answers a question. Its caller writes the note.

pub(crate) mod columns;
pub(crate) mod directions;
pub(crate) mod headings;
pub(crate) mod margins;
pub(crate) mod marks;
pub(crate) mod names;
pub(crate) mod pairs;
pub(crate) mod rows;
pub(crate) mod times;
