//! The sheets of an OpenDocument workbook. They are packed here, or no input would get past the archive's checksums.

#![no_main]

use std::io::{Cursor, Write};

use routebound_formats::ReadOptions;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut book = ZipWriter::new(Cursor::new(Vec::new()));
    let parts = [
        ("mimetype", &b"application/vnd.oasis.opendocument.spreadsheet"[..]),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", bytes),
    ];
    for (name, content) in parts {
        book.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
        book.write_all(content).unwrap();
    }
    let mut options = ReadOptions::default();
    options.capacity = (bytes.len() % 2 == 1).then(|| vec![100.into()]);
    routebound_fuzz::read_and_convert("file.ods", &book.finish().unwrap().into_inner(), &options);
});
