//! Finds a process's descendants and their memory: in `/proc` on Linux, and with `ps` elsewhere.

use std::{
    collections::HashSet,
    fs,
    process::Command,
    time::{Duration, Instant},
};

use super::{Scope, system};

const SAMPLE: Duration = Duration::from_millis(10);

struct Process {
    id: u32,
    parent: u32,
    resident_bytes: u64,
}

/// Samples memory, at a rate that keeps its own cost to a few percent of a core.
pub(super) struct Gauge {
    child: u32,
    scope: Scope,
    peak: u64,
    next: Instant,
}

impl Gauge {
    pub(super) fn new(child: u32, scope: Scope) -> Self {
        Self { child, scope, peak: 0, next: Instant::now() + SAMPLE }
    }

    /// Samples if it is time to, and returns the peak.
    pub(super) fn read(&mut self) -> u64 {
        let started = Instant::now();
        if started >= self.next {
            let processes = match self.scope {
                Scope::Child if cfg!(target_os = "linux") => from_proc(self.child).into_iter().collect(),
                Scope::Child => all().into_iter().filter(|process| process.id == self.child).collect(),
                Scope::Descendants => descendants(std::process::id()),
            };
            self.peak = self.peak.max(processes.iter().map(|process| process.resident_bytes).sum());
            self.next = started + (started.elapsed() * 30).clamp(SAMPLE, 25 * SAMPLE);
        }
        self.peak
    }

    pub(super) fn peak(&self) -> u64 {
        self.peak
    }
}

/// Kills everything below a process, and then whatever was started meanwhile.
pub(crate) fn kill_descendants(root: u32) {
    let mut killed = HashSet::new();
    loop {
        let found: Vec<_> =
            descendants(root).iter().map(|process| process.id).filter(|&id| killed.insert(id)).collect();
        if found.is_empty() {
            return;
        }
        found.into_iter().for_each(system::kill);
    }
}

/// The most memory that this process has held, where the system tells. `getrusage` would include its parent's.
pub(crate) fn own_peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    kilobytes.parse::<u64>().ok().map(|kilobytes| kilobytes << 10)
}

fn descendants(root: u32) -> Vec<Process> {
    let (mut rest, mut found, mut parents) = (all(), Vec::new(), vec![root]);
    while let Some(parent) = parents.pop() {
        for child in rest.extract_if(.., |process| process.parent == parent) {
            parents.push(child.id);
            found.push(child);
        }
    }
    found
}

fn all() -> Vec<Process> {
    if !cfg!(target_os = "linux") {
        return from_ps().unwrap_or_default();
    }
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| from_proc(entry.file_name().to_str()?.parse().ok()?)).collect()
}

fn from_proc(id: u32) -> Option<Process> {
    let stat = fs::read(format!("/proc/{id}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    // After the name, which can hold anything, come the state, the parent and, 20 fields on, the resident pages.
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    let parent = fields.nth(1)?.parse().ok()?;
    Some(Process { id, parent, resident_bytes: fields.nth(19)?.parse::<u64>().ok()? * system::page_bytes() })
}

fn from_ps() -> Option<Vec<Process>> {
    let ps =
        Command::new("ps").args(["-A", "-o", "pid=,ppid=,rss="]).stdout(std::process::Stdio::piped()).spawn().ok()?;
    let own_id = ps.id();
    let listing = String::from_utf8(ps.wait_with_output().ok()?.stdout).ok()?;
    let process = |line: &str| {
        let mut numbers = line.split_whitespace().map(|number| number.parse::<u32>().ok());
        Some(Process {
            id: numbers.next()??,
            parent: numbers.next()??,
            resident_bytes: u64::from(numbers.next()??) << 10,
        })
    };
    Some(listing.lines().filter_map(process).filter(|process| process.id != own_id).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_source_that_this_system_has_knows_this_process() {
        for processes in [Some(all()), from_ps()].into_iter().flatten() {
            let own = processes.iter().find(|process| process.id == std::process::id()).unwrap();
            assert_eq!(own.parent, std::os::unix::process::parent_id());
            assert!((1 << 18..1 << 30).contains(&own.resident_bytes), "{}", own.resident_bytes);
        }
    }
}
