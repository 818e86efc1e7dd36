//! Describes the software and the machine.

use std::{env::consts, fs, process::Command};

use crate::Platform;

impl Platform {
    pub(crate) fn here() -> Self {
        Self {
            routebound: env!("CARGO_PKG_VERSION").to_owned(),
            highs: routebound_solver::highs_version(),
            cpu: cpu_model().filter(|model| !model.is_empty()).unwrap_or_else(|| format!("unknown {}", consts::ARCH)),
            os: format!("{}-{}", consts::OS, consts::ARCH),
        }
    }
}

fn cpu_model() -> Option<String> {
    if cfg!(target_os = "macos") {
        let output = Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
        return Some(String::from_utf8_lossy(&output.stdout).trim().to_owned());
    }
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let field = |name: &str| Some(info.lines().find(|line| line.starts_with(name))?.split_once(':')?.1.trim());
    // ARM processors give only numbers.
    let numbered = || Some(format!("implementer {}, part {}", field("CPU implementer")?, field("CPU part")?));
    field("model name").map(str::to_owned).or_else(numbered)
}
