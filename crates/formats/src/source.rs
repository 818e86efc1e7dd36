//! The one place where bytes become text: every reader, the config's too, starts here.

use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::ReadError;

/// A text file, decoded, with `\n` for every line ending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    path: PathBuf,
    text: String,
    is_code_page: bool,
}

impl Source {
    /// Reads a file in UTF-8 or UTF-16, with or without a byte-order mark, or in Windows-1252.
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        match std::fs::read(path) {
            Ok(bytes) => Self::decode(path, bytes),
            Err(error) => Err(ReadError { path: path.into(), line: None, cause: format!("cannot be read: {error}") }),
        }
    }

    /// Decodes bytes as [`Self::read`] does. The path only names them in messages.
    pub fn decode(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Result<Self, ReadError> {
        let bytes = bytes.into();
        let mut source = Self { path: path.into(), text: String::new(), is_code_page: false };
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") || bytes.starts_with(b"\x1F\x8B")
        {
            return Err(source.error("this is a workbook or an archive, not text: unpack it, or save the sheet as CSV"));
        }
        let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
        if encoding == UTF_8 && mark == 0 {
            source.text = String::from_utf8(bytes).unwrap_or_else(|error| {
                source.is_code_page = true;
                WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
            });
        } else {
            let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
            source.text = text.trim_start_matches('\u{feff}').to_owned();
            if is_damaged {
                let line = source.line_at(source.text.find('\u{fffd}').unwrap_or(0));
                return Err(source.error_at(line, format!("the text is not valid {}", encoding.name())));
            }
        }
        source.tidy();
        match source.text.find('\0') {
            Some(at) => {
                Err(source.error_at(source.line_at(at), "a zero byte: this is not UTF-8, UTF-16 or Windows-1252 text"))
            }
            None => Ok(source),
        }
    }

    fn tidy(&mut self) {
        if self.text.contains('\r') {
            self.text = self.text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        if !self.text.is_ascii() {
            self.text = self.text.replace(['\u{a0}', '\u{202f}'], " ").replace(['\u{200b}', '\u{feff}'], "");
        }
        // DOS tools end a file with Ctrl-Z.
        self.text.truncate(self.text.trim_end_matches('\x1a').len());
    }

    /// The file's name in messages.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, from 1, that holds this byte of the text.
    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// A fault in this file as a whole.
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError { path: self.path.clone(), line: None, cause: cause.into() }
    }

    /// A fault in a line of this file.
    pub fn error_at(&self, line: usize, cause: impl Into<String>) -> ReadError {
        ReadError { line: Some(line), ..self.error(cause) }
    }

    /// A note for the user if the text was read in a code page, which is a guess.
    pub fn encoding_note(&self) -> Option<String> {
        let path = self.path.display();
        self.is_code_page.then(|| format!("{path} was read as Windows-1252; if names look wrong, save it as UTF-8"))
    }

    pub(crate) fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// UTF-16 without a mark shows as a zero in every other byte of its digits and Latin letters.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(200)];
    let mostly_zero =
        |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 4 > start.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ => UTF_8,
    }
}
