//! The system calls that the standard library lacks. All of this crate's `unsafe` is here.
#![allow(unsafe_code)]

use std::{
    io,
    os::unix::process::ExitStatusExt,
    process::{Command, ExitStatus},
    time::Duration,
};

/// The child's exit status and CPU time, if it has ended. The time includes that of the children that it waited for.
pub(super) fn try_wait(child: u32) -> io::Result<Option<(ExitStatus, Duration)>> {
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, for which zero is valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live locals of the right type.
    match unsafe { libc::wait4(child as libc::pid_t, &mut status, libc::WNOHANG, &mut usage) } {
        0 => Ok(None),
        -1 => Err(io::Error::last_os_error()),
        _ => {
            let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
            Ok(Some((ExitStatus::from_raw(status), time(usage.ru_utime) + time(usage.ru_stime))))
        }
    }
}

/// Waits for every child of this process, so that their CPU time counts as its own.
pub(crate) fn reap_children() {
    // SAFETY: the status pointer may be null.
    while unsafe { libc::wait(std::ptr::null_mut()) } > 0 {}
}

pub(super) fn kill(process: u32) {
    // SAFETY: takes no pointers.
    unsafe { libc::kill(process as libc::pid_t, libc::SIGKILL) };
}

/// Kills the group that this process led. Does nothing if it led none.
pub(super) fn kill_group(leader: u32) {
    // SAFETY: takes no pointers.
    unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
}

/// Ends this process, and its group if it is the leader.
pub(crate) fn kill_own_group() -> ! {
    kill_group(std::process::id());
    std::process::exit(1)
}

/// On Linux, makes a process that detaches from its parent a child of this one, where it can still be found.
pub(crate) fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    // SAFETY: takes no pointers.
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong)
    };
}

/// On Linux, has the kernel kill the command when the thread that starts it ends.
pub(crate) fn die_with_parent(command: &mut Command) -> &mut Command {
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call and allocates nothing, which is safe between fork and exec.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        })
    };
    command
}

/// Ends the process with an error and exit code 1, in place of an abort, if the system refuses it memory.
///
/// Large tables ask first. This is for all other allocations, whose failure neither Rust nor HiGHS can recover from.
#[doc(hidden)]
pub fn explain_failed_allocations() {
    extern "C" fn on_abort(_: libc::c_int) {
        const MESSAGE: &str = "error: the system gives no more memory; raise `ulimit -v`, or the job's memory\n";
        // The failed allocation was the last call to set the error number.
        if io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
            // SAFETY: the pointer is to a constant of that length, and a signal handler may make both calls.
            unsafe {
                libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(1);
            }
        }
        // SAFETY: a signal handler may make both calls, which end the process as an abort would have.
        unsafe {
            libc::signal(libc::SIGABRT, libc::SIG_DFL);
            libc::raise(libc::SIGABRT);
        }
    }
    // SAFETY: the handler has the signature that `signal` expects.
    unsafe { libc::signal(libc::SIGABRT, on_abort as extern "C" fn(libc::c_int) as libc::sighandler_t) };
}
