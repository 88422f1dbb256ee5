//! Runs the program in a fresh folder that holds the examples and a few small graphs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Two triangles and an edge between them. Every problem that it is used for has one best solution.
const BRIDGE: &str = "ann bob\nann cy\nbob cy\ncy dee\ndee eve\ndee flo\neve flo\n";

pub struct Folder(TempDir);

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code().expect("a signal ended the program"), stdout, stderr }
    }
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for name in ["karate.gr", "karate-split.csv", "lesmis.csv"] {
            fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name), folder.path(name))
                .unwrap();
        }
        folder.write("bridge.txt", BRIDGE);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A random graph of half of all pairs, which no method closes in hours.
    pub fn write_hard_graph(&self, name: &str) {
        let mut state = 1_u64;
        let mut coin = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            state >> 63 == 1
        };
        let pairs = (0..150).flat_map(|v| (0..v).map(move |u| format!("v{u} v{v}\n")));
        self.write(name, &pairs.filter(|_| coin()).collect::<String>());
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_clustercert"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        heed_signals(&mut command);
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    /// The one JSON value that the command prints, once it has exited with `code`.
    #[track_caller]
    pub fn json(&self, code: i32, line: &str) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert_eq!(ran.code, code, "{line}\n{}{}", ran.stdout, ran.stderr);
        serde_json::from_str(&ran.stdout).unwrap()
    }

    /// Asserts bad usage, for this cause, both in JSON and on standard error.
    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        let ran = self.run(&format!("{line} --json"));
        let value: Value = serde_json::from_str(&ran.stdout).unwrap();
        let told =
            ran.stderr.contains(cause) && value["error"].as_str().is_some_and(|error| error.contains(cause));
        assert!(ran.code == 2 && told, "{line}: exit code {}\n{}", ran.code, ran.stderr);
    }
}

/// The tests may run in a background job or under `nohup`, and the program respects what those ignore.
#[cfg(unix)]
fn heed_signals(command: &mut Command) {
    let reset = || {
        for signal in [libc::SIGINT, libc::SIGHUP] {
            // SAFETY: the default action is valid for these signals.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, reset) };
}

/// The values of these fields, as JSON spells them, between spaces.
pub fn fields(value: &Value, keys: &str) -> String {
    let field =
        |key| value.get(key).unwrap_or_else(|| panic!("no {key} in {value}")).to_string().replace('"', "");
    keys.split(' ').map(field).collect::<Vec<_>>().join(" ")
}
