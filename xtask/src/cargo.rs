//! Calls to cargo and other programs.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::Result;

/// The top of the checkout.
pub(crate) fn root() -> PathBuf {
    let own = env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    own.parent().map(Path::to_path_buf).unwrap_or_default()
}

/// A cargo command on this workspace, in the user's current folder.
pub(crate) fn plain(subcommand: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.arg(subcommand).arg("--manifest-path").arg(root().join("Cargo.toml"));
    command
}

/// A cargo command that compiles. All use one profile, since each would build HiGHS anew.
pub(crate) fn release(subcommand: &str) -> Command {
    let mut command = plain(subcommand);
    command.args(["--profile", "release"]);
    command
}

/// Whether an earlier build has left HiGHS in the target folder, which also holds this program.
pub(crate) fn has_built_highs() -> bool {
    let builds =
        env::current_exe().ok().and_then(|own| fs::read_dir(own.parent()?.with_file_name("release/build")).ok());
    let is_highs = |folder: &fs::DirEntry| folder.file_name().to_string_lossy().starts_with("highs-sys-");
    builds.into_iter().flatten().flatten().filter(is_highs).any(|folder| folder.path().join("output").exists())
}

/// Runs a command to its end, and fails if it does.
pub(crate) fn run(command: &mut Command) -> Result {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{}` failed ({status})", name(command))),
        Err(error) => Err(format!("`{}` cannot be started: {error}", name(command))),
    }
}

/// Becomes the command, so that signals reach it and its exit code is ours. Returns only if it cannot be started.
pub(crate) fn hand_over(command: &mut Command) -> Result {
    #[cfg(unix)]
    let error = std::os::unix::process::CommandExt::exec(command);
    #[cfg(not(unix))]
    let error = match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    };
    Err(format!("`{}` cannot be started: {error}", name(command)))
}

fn name(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_stem().unwrap_or_default();
    format!("{} {}", program.display(), command.get_args().next().unwrap_or_default().display())
}
