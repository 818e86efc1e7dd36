//! The tasks.

use std::{ffi::OsString, fs};

use crate::{Result, cargo, highs, peers, python, setup, tools, venv};

pub(crate) const WITH_BENCHES: &str =
    "--features=routebound-formats/bench,routebound-report/bench,routebound-solver/bench";

pub(crate) fn experiment(arguments: &[OsString]) -> Result {
    peers::prepare(arguments)?;
    highs::prepare()?;
    // Without `--package`, the dependencies get the whole workspace's features, so the tests and the wheel reuse them.
    highs::run_with_progress(cargo::release("build").args(["--bin", "routebound"]))?;
    cargo::hand_over(cargo::release("run").args(["--quiet", "--bin", "routebound", "--", "experiment"]).args(arguments))
}

pub(crate) fn test(filter: &[OsString]) -> Result {
    highs::prepare()?;
    // Their tests decide for themselves: without them they fail in CI, and are skipped elsewhere.
    if let Err(cause) = setup::ensure(&[tools::CHROMIUM, tools::GLPK, tools::LATEX]) {
        eprintln!("warning: some tests cannot run; {cause}");
    }
    let has_python = filter.is_empty() && has_python()?;
    if filter.is_empty() {
        setup::ensure_components(&[("fmt", "rustfmt"), ("clippy", "clippy")])?;
        cargo::run(cargo::plain("fmt").args(["--all", "--check"]))?;
        let lints = ["--workspace", "--all-targets", WITH_BENCHES, "--", "--deny", "warnings"];
        highs::run_with_progress(cargo::release("clippy").args(lints))?;
    }
    if has_python {
        python::lint()?;
    }
    highs::run_with_progress(cargo::release("test").args(["--workspace", "--no-run"]))?;
    let in_rust = cargo::run(cargo::release("test").args(["--workspace", "--no-fail-fast", "--"]).args(filter));
    in_rust.and(if has_python { python::test(&[]) } else { Ok(()) })
}

/// CI must have it.
fn has_python() -> Result<bool> {
    match venv::ensure_python() {
        Err(cause) if !tools::is_set("CI") => {
            eprintln!("warning: the Python package is not tested; {cause}");
            Ok(false)
        }
        ensured => ensured.map(|()| true),
    }
}

/// The API pages with the private modules, which teach the methods. A broken link fails.
pub(crate) fn doc(options: &[OsString]) -> Result {
    highs::prepare()?;
    let mut command = cargo::release("doc");
    command.args(["--workspace", "--no-deps", "--document-private-items"]).env("RUSTDOCFLAGS", "--deny warnings");
    highs::run_with_progress(command.args(options))
}

pub(crate) fn bench(arguments: &[OsString]) -> Result {
    let known = bench_names();
    let (name, options) = match arguments {
        [name, options @ ..] if !name.to_string_lossy().starts_with('-') => (name.to_string_lossy(), options),
        options => ("*".into(), options),
    };
    if name != "*" && !known.contains(&name.to_string()) {
        return Err(format!("there is no benchmark `{name}`; there are: {}", known.join(", ")));
    }
    highs::prepare()?;
    highs::run_with_progress(cargo::release("bench").args([
        "--workspace",
        WITH_BENCHES,
        "--bench",
        &name,
        "--no-run",
    ]))?;
    let mut in_rust = cargo::release("bench");
    in_rust.args(["--workspace", WITH_BENCHES, "--bench", &name, "--"]).args(options);
    if ["*", "calls"].contains(&&*name) {
        cargo::run(&mut in_rust).and_then(|()| python::bench())
    } else {
        cargo::hand_over(&mut in_rust)
    }
}

fn bench_names() -> Vec<String> {
    let entries = |folder| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let benches = entries(cargo::root().join("crates")).flat_map(|package| entries(package.join("benches")));
    let targets = benches.filter(|path| path.is_file() || path.join("main.rs").exists());
    let mut names: Vec<String> = targets.filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned())).collect();
    names.sort();
    names.dedup();
    names
}
