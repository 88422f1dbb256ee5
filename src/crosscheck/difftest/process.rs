//! Runs a program that may hang, fork, flood its output or ignore its input.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use super::orphans::Orphans;
use crate::stop::Stop;

/// How much of the end of standard error is kept.
const ERROR_TAIL: usize = 16 << 10;

#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    /// If given, the program gets SIGTERM when its time is up, and this long to answer.
    pub grace: Option<Duration>,
    pub output_bytes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Exited(ExitStatus),
    /// It exited after SIGTERM.
    Terminated(ExitStatus),
    TimedOut,
    Flooded,
    /// We were told to stop.
    Interrupted,
}

pub struct Finished {
    pub end: End,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// Starts programs, and leaves none of their processes behind. A process may have only one at a time,
/// and no other children started while it lives.
pub struct Launcher {
    orphans: Mutex<Orphans>,
}

impl Launcher {
    pub fn new() -> Self {
        Self { orphans: Mutex::new(Orphans::adopt()) }
    }

    /// Fails only if the program cannot be started or watched.
    pub fn run(
        &self,
        words: &[OsString],
        directory: &Path,
        stdin: Stdio,
        limits: Limits,
        stop: &Stop,
    ) -> io::Result<Finished> {
        let orphans = || self.orphans.lock().expect("no holder of the lock panics");
        // A bare name is looked up on the PATH, and any other path starts at the program's folder.
        let is_path = words[0].as_encoded_bytes().contains(&b'/');
        let mut command =
            Command::new(if is_path { directory.join(&words[0]).into() } else { words[0].clone() });
        command.current_dir(directory);
        command.args(&words[1..]).stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
        let mut child = orphans().spawn(&mut command)?;
        let finished = watch(&mut child, limits, stop);
        // The child is not reaped yet, so its number still names its group and nobody else's.
        let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
        let _ = child.kill();
        let status = child.wait();
        orphans().end_those_of(&child);
        let (end, stdout, stderr) = finished?;
        Ok(Finished { end: end(status?), stdout, stderr })
    }
}

type Watched = (fn(ExitStatus) -> End, Vec<u8>, Vec<u8>);

fn watch(child: &mut Child, limits: Limits, stop: &Stop) -> io::Result<Watched> {
    let pid = Pid::from_child(child);
    let mut stdout = Pipe::new(child.stdout.take().expect("it is piped"))?;
    let mut stderr = Pipe::new(child.stderr.take().expect("it is piped"))?;
    let (start, mut terminated) = (Instant::now(), false);
    let end: fn(ExitStatus) -> End = loop {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let exited = waitid(WaitId::Pid(pid), peek)?.is_some();
        let (output, errors) = (stdout.read()?, stderr.read()?);
        stderr.bytes.drain(..stderr.bytes.len().saturating_sub(ERROR_TAIL));
        let allowed = limits.time.saturating_add(limits.grace.filter(|_| terminated).unwrap_or_default());
        if stdout.bytes.len() > limits.output_bytes {
            stdout.bytes.truncate(limits.output_bytes);
            break |_| End::Flooded;
        } else if stop.reached() {
            break |_| End::Interrupted;
        } else if exited && !output && !terminated {
            break End::Exited;
        } else if exited && terminated && (stdout.closed || start.elapsed() > allowed) {
            // SIGTERM may end a wrapping script before the solver in it has answered.
            break End::Terminated;
        } else if start.elapsed() > allowed {
            if terminated || limits.grace.is_none() {
                break |_| End::TimedOut;
            }
            let _ = kill_process_group(pid, Signal::TERM);
            terminated = true;
        } else if !output && !errors {
            std::thread::sleep(
                (start.elapsed() / 8).clamp(Duration::from_micros(100), Duration::from_millis(5)),
            );
        }
    };
    Ok((end, stdout.bytes, stderr.bytes))
}

/// Never waits, since a process that the program left behind may hold the other end open.
struct Pipe<R> {
    source: R,
    bytes: Vec<u8>,
    closed: bool,
}

impl<R: Read + AsFd> Pipe<R> {
    fn new(source: R) -> io::Result<Self> {
        rustix::io::ioctl_fionbio(&source, true)?;
        Ok(Self { source, bytes: Vec::new(), closed: false })
    }

    /// Whether there was anything to read.
    fn read(&mut self) -> io::Result<bool> {
        let before = self.bytes.len();
        match self.source.by_ref().take(1 << 16).read_to_end(&mut self.bytes) {
            Ok(count) => self.closed = count < 1 << 16,
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(error) => return Err(error),
        }
        Ok(self.bytes.len() > before)
    }
}
