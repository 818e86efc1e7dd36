//! What tests need from outside their own process. Each crate that needs it links to this file.
#![allow(dead_code, reason = "no crate uses all of it")]

use std::{
    io::Write,
    path::PathBuf,
    process::{self, Command},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

/// A path among the public files, which the project does not ship. Its test is `#[ignore]`d, with a name that ends in
/// `_on_public_files`.
#[track_caller]
pub(crate) fn public(path: &str) -> PathBuf {
    let path = PathBuf::from(std::env::var_os("ROUTEBOUND_DATA").unwrap_or_default()).join("public").join(path);
    assert!(path.exists(), "{} is missing; see docs/benchmarks.md", path.display());
    path
}

/// While it lives, a test that waits on a process cannot hang: after five minutes the whole run fails.
pub(crate) struct TimeOut(mpsc::Sender<()>);

impl TimeOut {
    pub(crate) fn start() -> Self {
        let (alive, waiting) = mpsc::channel();
        let test = thread::current().name().unwrap_or("a test").to_owned();
        thread::spawn(move || {
            if waiting.recv_timeout(Duration::from_secs(300)) == Err(RecvTimeoutError::Timeout) {
                // Unlike `eprintln!`, this is not captured.
                let _ = writeln!(std::io::stderr(), "{test} has timed out");
                let _ = Command::new("pkill").args(["-KILL", "-P", &process::id().to_string()]).status();
                process::exit(101);
            }
        });
        Self(alive)
    }
}
