//! Installs the solvers that `configs/peers.toml` compares against, into a virtual environment under `target/`.

use std::{ffi::OsString, fs, process::Command};

use crate::{Result, cargo, setup, tools::Tool};

const ENVIRONMENT: &str = "target/peers";
const REQUIREMENTS: &str = "configs/peers/requirements.txt";

const PYTHON: Tool = Tool {
    name: "Python 3 with venv",
    is_present: || python_runs("import venv, ensurepip"),
    package: "python3",
    exceptions: &[("apt-get", "python3-venv"), ("pacman", "python"), ("brew", "python")],
};

/// Installs the peers if one of the arguments is a config that uses them.
pub(crate) fn prepare(arguments: &[OsString]) -> Result {
    let uses_peers = |path| fs::read(path).is_ok_and(|text| String::from_utf8_lossy(&text).contains(ENVIRONMENT));
    if arguments.iter().any(uses_peers) { install() } else { Ok(()) }
}

fn install() -> Result {
    let (environment, requirements) = (cargo::root().join(ENVIRONMENT), cargo::root().join(REQUIREMENTS));
    // Written last, so an installation that was cut short or is out of date is done again.
    let stamp = environment.join("requirements.txt");
    let python = environment.join("bin/python");
    let wanted = fs::read(&requirements).map_err(|error| format!("{REQUIREMENTS}: {error}"))?;
    if python.exists() && fs::read(&stamp).is_ok_and(|installed| installed == wanted) {
        return Ok(());
    }
    setup::ensure(&[PYTHON])?;
    if !python_runs("import sys; assert sys.version_info >= (3, 11)") {
        return Err("PyVRP needs Python 3.11 or later: put one first on the PATH as `python3`".to_owned());
    }
    eprintln!("Installing {REQUIREMENTS} from PyPI into {ENVIRONMENT}.");
    cargo::run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"];
    cargo::run(Command::new(python).args(pip).arg(&requirements))?;
    fs::write(&stamp, wanted).map_err(|error| format!("{}: {error}", stamp.display()))
}

fn python_runs(code: &str) -> bool {
    Command::new("python3").args(["-c", code]).output().is_ok_and(|ran| ran.status.success())
}
