//! Writes a report's files.

use std::{fs, io::Write, path::Path};

use routebound_formats::write_whole;

use crate::ReportError;

/// Replaces the file in one step, so that a browser or a second process never sees half of it.
pub(crate) fn write(path: &Path, content: &[u8]) -> Result<(), ReportError> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let written = folder.and_then(|()| write_whole(path, |file| file.write_all(content)));
    written.map_err(|cause| ReportError::Write { path: path.to_owned(), cause })
}
