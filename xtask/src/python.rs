//! The Python package: its wheel, its lints and its tests.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{Result, cargo, highs, venv};

fn tools() -> Result<PathBuf> {
    venv::prepare("target/python", "crates/python/requirements.txt")
}

fn module(python: &Path, name: &str) -> Command {
    let mut command = Command::new(python);
    command.current_dir(cargo::root()).args(["-P", "-m", name]);
    command
}

/// Builds it into `target/wheels`, as the only file there.
pub(crate) fn wheel() -> Result<PathBuf> {
    highs::prepare()?;
    let (python, folder) = (tools()?, cargo::target().join("wheels"));
    let at = |error| format!("{}: {error}", folder.display());
    if folder.exists() {
        fs::remove_dir_all(&folder).map_err(at)?;
    }
    let mut maturin = module(&python, "maturin");
    maturin.args(["build", "--profile", "release", "--out"]).arg(&folder);
    if highs::is_discovered() {
        maturin.args(["--features", "routebound-solver/discover"]);
    }
    highs::run_with_progress(&mut maturin)?;
    let wheel = fs::read_dir(&folder).map_err(at)?.flatten().next().ok_or("maturin made no wheel")?.path();
    if env::consts::OS == "linux" {
        cargo::run(module(&python, "auditwheel").arg("show").arg(&wheel))?;
    }
    Ok(wheel)
}

/// Returns the Python that has the wheel installed.
fn install() -> Result<PathBuf> {
    let (wheel, python) = (wheel()?, tools()?);
    cargo::run(venv::pip_install(&python).args(["--force-reinstall", "--no-deps"]).arg(wheel)).map(|()| python)
}

pub(crate) fn lint() -> Result {
    let python = tools()?;
    cargo::run(module(&python, "ruff").arg("check"))?;
    cargo::run(module(&python, "ruff").args(["format", "--check"]))?;
    cargo::run(&mut module(&python, "mypy"))
}

pub(crate) fn test(options: &[OsString]) -> Result {
    cargo::run(
        module(&install()?, "pytest").args(["-q", "-p", "no:cacheprovider", "crates/python/tests"]).args(options),
    )
}

pub(crate) fn bench() -> Result {
    cargo::run(Command::new(install()?).arg(cargo::root().join("crates/python/benches/calls.py")))
}
