//! Ends the processes that a program under test moved out of its process group.
//!
//! Linux hands orphans to the nearest ancestor that asked for them, so they become our children. Other
//! systems have no such request, and there only the group is ended.

use std::fs;
use std::io;
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, WaitOptions, getpgrp, getpid, kill_process, waitpid};

/// Tells which run an orphan came from.
const MARK: &str = "CLUSTERCERT_RUN";

pub struct Orphans {
    /// The children that we had before, such as the shell's `>(tee log)`.
    inherited: Vec<Pid>,
    /// The programs that are still running, each with its mark.
    running: Vec<(Pid, u64)>,
    started: u64,
}

impl Orphans {
    pub fn adopt() -> Self {
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_child_subreaper(Some(getpid()));
        Self { inherited: children().map(|(pid, _)| pid).collect(), running: Vec::new(), started: 0 }
    }

    pub fn spawn(&mut self, command: &mut Command) -> io::Result<Child> {
        self.started += 1;
        let child = command.env(MARK, self.started.to_string()).spawn()?;
        self.running.push((Pid::from_child(&child), self.started));
        Ok(child)
    }

    /// Ends every orphan that no running program can still need.
    pub fn end_those_of(&mut self, finished: &Child) {
        self.running.retain(|&(pid, _)| pid != Pid::from_child(finished));
        // Ending an orphan makes orphans of its children.
        while let Some((orphan, _)) = children().find(|&(pid, group)| !self.spares(pid, group)) {
            if kill_process(orphan, Signal::KILL)
                .and_then(|()| waitpid(Some(orphan), WaitOptions::empty()))
                .is_err()
            {
                self.inherited.push(orphan);
            }
        }
    }

    fn spares(&self, pid: Pid, group: Pid) -> bool {
        let marked = |mark: u64| {
            let environment = fs::read(format!("/proc/{}/environ", pid.as_raw_nonzero())).unwrap_or_default();
            environment.split(|&byte| byte == 0).any(|entry| entry == format!("{MARK}={mark}").as_bytes())
        };
        group == getpgrp()
            || self.inherited.contains(&pid)
            || self.running.iter().any(|&(leader, _)| leader == pid || leader == group)
            || self.running.iter().any(|&(_, mark)| marked(mark))
    }
}

/// Our children, each with its process group.
fn children() -> impl Iterator<Item = (Pid, Pid)> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| {
        let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // After the name, which may hold anything, come the state, the parent and the group.
        let mut fields = stat.rsplit_once(") ")?.1.split(' ').skip(1);
        let mut next = || Pid::from_raw(fields.next()?.parse().ok().filter(|&number| number > 0)?);
        let (parent, group) = (next()?, next()?);
        (parent == getpid()).then_some((pid, group))
    })
}
