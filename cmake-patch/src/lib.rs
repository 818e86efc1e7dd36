//! The part of the `cmake` crate that `highs-sys` calls, with the settings of `highs.cmake` added.
//!
//! `highs-sys` takes no settings but through the environment, which a project cannot set for `cargo install --git`. A patch
//! cannot depend on the crate that it replaces, so this one calls cmake itself.

use std::{
    env,
    ffi::{OsStr, OsString},
    fs,
    path::{Path, PathBuf},
    process::Command,
};

/// One build of a CMake project.
pub struct Config {
    source: PathBuf,
    options: Vec<OsString>,
}

impl Config {
    pub fn new(source: impl AsRef<Path>) -> Self {
        Self { source: source.as_ref().to_owned(), options: Vec::new() }
    }

    pub fn define(&mut self, key: impl AsRef<OsStr>, value: impl AsRef<OsStr>) -> &mut Self {
        self.options.push(OsString::from_iter(["-D".as_ref(), key.as_ref(), "=".as_ref(), value.as_ref()]));
        self
    }

    pub fn generator(&mut self, name: impl AsRef<OsStr>) -> &mut Self {
        self.options.extend(["-G".into(), name.as_ref().to_owned()]);
        self
    }

    pub fn profile(&mut self, name: &str) -> &mut Self {
        self.define("CMAKE_BUILD_TYPE", name)
    }

    pub fn cflag(&mut self, _: impl AsRef<OsStr>) -> &mut Self {
        unsupported_target()
    }

    pub fn cxxflag(&mut self, _: impl AsRef<OsStr>) -> &mut Self {
        unsupported_target()
    }

    pub fn no_default_flags(&mut self, _: bool) -> &mut Self {
        unsupported_target()
    }

    /// Configures, compiles and installs the project, and returns the folder of the installation.
    pub fn build(&mut self) -> PathBuf {
        let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
        let (build, settings) = (out.join("build"), out.join("highs.cmake"));
        // CMake's cache would keep the flags of earlier settings.
        let _ = fs::remove_file(build.join("CMakeCache.txt"));
        fs::write(&settings, include_str!("../highs.cmake")).expect("OUT_DIR can be written");
        self.define("CMAKE_INSTALL_PREFIX", &out).define("CMAKE_PROJECT_INCLUDE_BEFORE", settings);
        self.define_compilers();
        run(cmake().arg("-S").arg(&self.source).arg("-B").arg(&build).args(&self.options));

        let mut compile = cmake();
        compile.arg("--build").arg(&build).args(["--target", "install"]);
        // GNU make shares cargo's jobs, so that the two together do not overload the machine.
        match env::var_os("CARGO_MAKEFLAGS").filter(|_| cfg!(target_os = "linux") && build.join("Makefile").exists()) {
            Some(jobs) => compile.env("MAKEFLAGS", jobs),
            None => compile.arg("--parallel").args(env::var_os("NUM_JOBS")),
        };
        run(&mut compile);
        out
    }

    /// Takes the compilers and their flags from `cc`, which knows the target and the usual variables.
    fn define_compilers(&mut self) {
        let target = env::var("TARGET").expect("cargo sets TARGET").replace('-', "_");
        let toolchain = env::var_os(format!("CMAKE_TOOLCHAIN_FILE_{target}")).or(env::var_os("CMAKE_TOOLCHAIN_FILE"));
        if let Some(file) = &toolchain {
            self.define("CMAKE_TOOLCHAIN_FILE", file);
        }
        for language in ["C", "CXX"] {
            let compiler = cc::Build::new().cpp(language == "CXX").debug(false).warnings(false).get_compiler();
            let flags = compiler.args().iter().filter(|flag| !flag.as_encoded_bytes().starts_with(b"-O"));
            self.define(format!("CMAKE_{language}_FLAGS"), Vec::from_iter(flags.cloned()).join(" ".as_ref()));
            if toolchain.is_none() {
                self.define(format!("CMAKE_{language}_COMPILER"), compiler.path());
            }
        }
    }
}

/// `highs-sys` sets flags only for Emscripten and MSVC.
fn unsupported_target() -> ! {
    panic!("routebound builds only on Linux and macOS")
}

fn cmake() -> Command {
    Command::new(env::var_os("CMAKE").unwrap_or("cmake".into()))
}

fn run(command: &mut Command) {
    match command.status() {
        Ok(status) => assert!(status.success(), "{command:?} failed ({status})"),
        Err(error) => panic!("cmake, which HiGHS needs, cannot be started: {error}"),
    }
}
