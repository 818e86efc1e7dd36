//! Writes a report's files.

use std::{fs, path::Path, process};

use crate::ReportError;

/// Replaces the file in one step, so that a browser or a second process never sees half of it.
pub(crate) fn write(path: &Path, content: &[u8]) -> Result<(), ReportError> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.tmp", process::id()));
    let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&draft, content));
    let renamed = written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| drop(fs::remove_file(&draft)));
    renamed.map_err(|cause| ReportError::Write { path: path.to_owned(), cause })
}
