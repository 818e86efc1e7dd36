//! `routebound init`

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use crate::{failure::Failure, output};

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../../../configs/", $name)))),*] };
}

/// Every file in `configs/`, with its text.
const TEMPLATES: &[(&str, &str)] = embedded![
    "example.toml",
    "ideal.toml",
    "clustered.toml",
    "uniform.toml",
    "mixed.toml",
    "short-routes.toml",
    "relaxations.toml",
    "duration.toml",
    "mixed-fleet.toml",
    "scaling.toml",
    "thesis.toml",
    "peers.toml",
    "instances/thesis-example.vrp",
    "peers/requirements.txt",
    "peers/problem.py",
    "peers/run_cp_sat.py",
    "peers/run_pyvrp.py",
    "peers/run_vrpsolvereasy.py",
];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder that gets `configs/` [default: the current one]
    folder: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let configs = arguments.folder.clone().unwrap_or_default().join("configs");
    for (name, text) in TEMPLATES {
        let path = configs.join(name);
        let is_new = write_new(&path, text)
            .map_err(|error| Failure::run(format!("{} cannot be written: {error}", path.display())))?;
        output::message(format_args!("{} {}", if is_new { "wrote" } else { "kept the existing" }, path.display()));
    }
    output::print(format_args!("Next: routebound experiment {}\n", configs.join("example.toml").display()))
}

/// Whether the file was new. One that exists is left as it is.
fn write_new(path: &Path, text: &str) -> io::Result<bool> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        file => file?.write_all(text.as_bytes()).map(|()| true),
    }
}
