//! One method of several, in a process of its own.
//!
//! HiGHS cannot always be stopped at a limit, and only the end of its process frees the core and the memory for the
//! next method. The child gets the same arguments and [`FLAG`]. It reads the files' bytes from its standard input, and
//! takes the end of that input for Ctrl-C, so it also stops if its parent is killed.

use std::{
    ffi::OsString,
    io::{self, BufRead, BufReader, Read, Write},
    process::{Child, ChildStdin, Command, Stdio},
    sync::{atomic::Ordering, mpsc},
    thread,
    time::{Duration, Instant},
};

use routebound_model::Instance;
use routebound_solver::{Method, Outcome, Registry, Settings, Status, TracePoint};
use serde::{Deserialize, Serialize};

use crate::{
    failure::Failure,
    flags::{Files, Input},
    interrupt, output,
    progress::Line,
};

pub(super) const FLAG: &str = "isolated";
/// Sets a reply apart from whatever a user's own method prints.
const MARK: char = '\u{1e}';
const POLL: Duration = Duration::from_millis(20);

#[derive(Serialize, Deserialize)]
enum Reply {
    Progress(TracePoint),
    Done(Box<Outcome>),
}

/// The child's side.
pub(super) fn serve(registry: &Registry, method: &str, input: &Input, settings: Settings) -> Result<(), Failure> {
    let instance = receive_instance(input)?;
    thread::spawn(|| {
        // An error ends the wait as the end of the input does.
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        interrupt::flag().store(true, Ordering::Relaxed);
    });
    let outcome = crate::solve_with(
        registry,
        &instance,
        method,
        &settings.observe(|point| drop(reply(&Reply::Progress(point)))),
    )?;
    reply(&Reply::Done(Box::new(outcome)))
}

fn receive_instance(input: &Input) -> Result<Instance, Failure> {
    let mut files = Files(Default::default());
    for bytes in &mut files.0 {
        let mut length = [0; 8];
        io::stdin().read_exact(&mut length).map_err(Failure::input)?;
        io::stdin().take(u64::from_le_bytes(length)).read_to_end(bytes).map_err(Failure::input)?;
    }
    Ok(input.read_quietly(files)?.instance().clone())
}

fn reply(reply: &Reply) -> Result<(), Failure> {
    output::print(format_args!("{MARK}{}\n", serde_json::to_string(reply).map_err(Failure::run)?))
}

/// The parent's side. `words` are its own arguments.
pub(super) fn solve(method: &Method, files: &Files, words: &[OsString]) -> Result<Outcome, Failure> {
    let cannot_start = |error| Failure::run(format!("no process can be started for `{}`: {error}", method.name()));
    let (started, mut child) = (Instant::now(), start(method, words).map_err(cannot_start)?);
    let mut lifeline = child.stdin.take();
    // A child that has died is reported below.
    let _ = lifeline.as_mut().map(|pipe| send(files, pipe));

    let (line, (sender, lines)) = (Line::new(method.name()), mpsc::channel());
    let (mut last, mut done) = (TracePoint::default(), None);
    let stdout =
        child.stdout.take().into_iter().flat_map(|pipe| BufReader::new(pipe).split(b'\n').map_while(Result::ok));
    thread::spawn(move || stdout.into_iter().try_for_each(|text| sender.send(text)));
    while done.is_none() {
        lifeline.take_if(|_| interrupt::flag().load(Ordering::Relaxed));
        match lines.recv_timeout(POLL).map(|text| interpret(&String::from_utf8_lossy(&text))) {
            Ok(Some(Reply::Progress(point))) => {
                line.show(point);
                last = point;
            }
            Ok(Some(Reply::Done(outcome))) => done = Some(*outcome),
            Ok(None) | Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => break,
        }
    }
    // Its answer is all that is wanted of it. Killing a process that has ended changes nothing.
    let ending = child.kill().and_then(|()| child.wait()).map_err(Failure::run)?;
    Ok(done.unwrap_or_else(|| {
        let status = if interrupt::flag().load(Ordering::Relaxed) { Status::Interrupted } else { Status::Error };
        let mut outcome = Outcome::failed(method.name(), status, format!("ended without an answer ({ending})"));
        (outcome.lower_bound, outcome.seconds) = (last.lower_bound, started.elapsed().as_secs_f64());
        outcome
    }))
}

fn start(method: &Method, words: &[OsString]) -> io::Result<Child> {
    let (own, mut arguments) = (routebound_harness::own_command()?, words.to_vec());
    // Right after `solve`, since the arguments may hold a `--`.
    arguments.insert(1, format!("--{FLAG}={}", method.name()).into());
    Command::new(&own[0]).args(&own[1..]).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
}

fn send(files: &Files, pipe: &mut ChildStdin) -> io::Result<()> {
    files
        .0
        .iter()
        .try_for_each(|bytes| pipe.write_all(&(bytes.len() as u64).to_le_bytes()).and_then(|()| pipe.write_all(bytes)))
}

/// The reply in a line of the child's. The method's own words are passed on.
fn interpret(line: &str) -> Option<Reply> {
    let Some((own, reply)) = line.rsplit_once(MARK) else {
        let _ = output::print(format_args!("{line}\n"));
        return None;
    };
    let _ = output::print(own);
    serde_json::from_str(reply).ok()
}
