//! Cases as files.

use std::ffi::OsStr;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use clustercert_checker::{Graph, Instance, Problem};
use sha2::{Digest, Sha256};

use crate::io::{self, OutputFile, Replay};

/// PACE, with weights if it has any, or node-link JSON if the vertices have names of their own.
pub fn graph_file(instance: &Instance) -> Replay {
    let replay = io::replay(instance);
    let numbered = instance.graph.vertices().all(|v| instance.name(v) == (v + 1).to_string());
    match numbered && replay.extension != "gr" {
        true => Replay { text: weighted_pace(instance), extension: "gr", ..replay },
        false => replay,
    }
}

/// With the kinds of weight that the problem has. A negative weight is the cost of inserting that pair.
pub fn weighted_pace(instance: &Instance) -> String {
    pace(instance, instance.problem.uses_vertex_weights(), instance.problem.uses_edge_weights())
}

/// PACE, with the kinds of weight that the graph has.
pub fn graph_text(graph: Graph) -> String {
    let on_vertices = graph.vertices().any(|v| graph.vertex_weight(v) != 0);
    let on_pairs = graph.edges().any(|edge| edge.2 != 1);
    pace(&Instance::named(Problem::ClusterEditing, graph, Vec::new()), on_vertices, on_pairs)
}

/// A vertex's weight takes a line `n vertex weight` and an arc starts with `a`, as in DIMACS. A pair's
/// weight takes a third column.
fn pace(instance: &Instance, on_vertices: bool, on_pairs: bool) -> String {
    let priced = instance.priced_non_edges.iter().filter(|_| instance.problem.is_editing());
    let pairs = instance.links().chain(priced.flat_map(Graph::edges).map(|(u, v, cost)| (u, v, -cost)));
    let (graph, mark) = (&instance.graph, if instance.is_directed() { "a " } else { "" });
    let mut text = format!("p cep {} {}\n", graph.vertex_count(), pairs.clone().count());
    for v in graph.vertices().filter(|_| on_vertices) {
        let _ = writeln!(text, "n {} {}", v + 1, instance.spell_weight(graph.vertex_weight(v)));
    }
    for (u, v, weight) in pairs {
        let _ = match on_pairs {
            true => writeln!(text, "{mark}{} {} {}", u + 1, v + 1, instance.spell_weight(weight)),
            false => writeln!(text, "{mark}{} {}", u + 1, v + 1),
        };
    }
    text
}

/// A file's first and last lines, indented.
pub fn excerpt(bytes: &[u8]) -> String {
    const AT_EACH_END: usize = 12;
    let text = String::from_utf8_lossy(bytes);
    let mut lines: Vec<String> = text.lines().map(|line| line.chars().take(200).collect()).collect();
    if lines.len() > 2 * AT_EACH_END + 1 {
        let middle = AT_EACH_END..lines.len() - AT_EACH_END;
        lines.splice(middle.clone(), [format!("({} more lines)", middle.len())]);
    } else if lines.is_empty() {
        lines.push("(nothing)".into());
    }
    lines.iter().flat_map(|line| ["    ", line, "\n"]).collect()
}

/// Whether plain PACE would lose a weight.
pub fn has_weights(instance: &Instance) -> bool {
    let default = if let Problem::BoundedSize { .. } = instance.problem { instance.unit() } else { 0 };
    instance.has_edge_weights()
        || instance.graph.vertices().any(|v| instance.graph.vertex_weight(v) != default)
}

pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

pub fn trouble(path: &Path, error: impl std::fmt::Display) -> String {
    format!("{}: {error}", path.display())
}

/// What a path holds, in the order of the names.
pub struct Listing {
    pub graphs: Vec<PathBuf>,
    /// Such as a README.
    pub documents: Vec<PathBuf>,
}

/// The file itself, or a folder's files that are not hidden.
pub fn listing(path: &Path) -> Result<Listing, String> {
    if !fs::metadata(path).map_err(|error| trouble(path, error))?.is_dir() {
        return Ok(Listing { graphs: vec![path.into()], documents: Vec::new() });
    }
    let paths = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|error| trouble(path, error))?;
    paths.retain(|path| {
        !path.is_dir() && path.file_name().is_none_or(|name| name.as_encoded_bytes()[0] != b'.')
    });
    paths.sort();
    let (documents, graphs): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| is_document(path));
    if graphs.is_empty() {
        return Err(trouble(path, "the folder holds no graphs"));
    }
    Ok(Listing { graphs, documents })
}

/// By its name alone, since most text can be read as a list of edges.
fn is_document(path: &Path) -> bool {
    let lower = |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().to_lowercase();
    let (stem, extension) = (lower(path.file_stem()), lower(path.extension()));
    let is_notice = ["readme", "license", "licence", "copying", "changelog"].contains(&stem.as_str());
    ["md", "rst", "pdf", "html"].contains(&extension.as_str())
        || (is_notice && ["", "txt"].contains(&extension.as_str()))
}

/// A command of this very program, for a shell in any folder.
pub fn own_command(arguments: &[String]) -> String {
    const PROGRAM: &str = "clustercert";
    // Where the library runs inside another program, such as Python, the PATH has to find ours.
    let own_path = std::env::current_exe().ok().filter(|path| path.file_stem() == Some(PROGRAM.as_ref()));
    let program = own_path.and_then(|path| path.into_os_string().into_string().ok());
    shell_line(&[&[program.unwrap_or(PROGRAM.into())], arguments].concat())
}

/// One line that a shell splits into these words, and in which it expands nothing.
fn shell_line(words: &[String]) -> String {
    let quoter = shlex::Quoter::new().allow_nul(true);
    quoter.join(words.iter().map(String::as_str)).expect("only a NUL cannot be quoted")
}

/// Where failing cases are saved.
pub struct SaveFolder(Option<PathBuf>);

/// The files of one failing case, which differ in their extensions.
pub struct Saved(PathBuf);

impl SaveFolder {
    /// Tries the folder now, before the long run. Without one, the first failure makes a temporary one.
    pub fn new(folder: Option<&Path>) -> Result<Self, String> {
        let usable = |folder: &Path| {
            fs::create_dir_all(folder)
                .and_then(|()| tempfile::tempfile_in(folder))
                .and(std::path::absolute(folder))
        };
        folder.map(|folder| usable(folder).map_err(|error| trouble(folder, error))).transpose().map(Self)
    }

    /// The name holds a hash of the case, so that runs and shards can share a folder.
    pub fn case(&mut self, label: &str, file: &Replay) -> Result<Saved, String> {
        let folder = match &self.0 {
            Some(folder) => folder,
            None => {
                let made = tempfile::Builder::new().prefix("clustercert-failures-").tempdir();
                self.0.insert(made.map_err(|error| trouble(&std::env::temp_dir(), error))?.keep())
            }
        };
        let hash = sha256(format!("{:?}{}", file.flags, file.text).as_bytes());
        Ok(Saved(folder.join(format!("{label}-{}", &hash[..8]))))
    }
}

impl Saved {
    /// Gives the file's path.
    pub fn write(&self, extension: &str, bytes: impl AsRef<[u8]>) -> Result<String, String> {
        let path = self.0.with_extension(extension);
        OutputFile::new(&path, &[])
            .and_then(|file| file.write(bytes.as_ref()))
            .map_err(|error| error.to_string())?;
        Ok(path.display().to_string())
    }

    pub fn write_script(&self, command: &str) -> Result<(), String> {
        let path = self.write("sh", format!("#!/bin/sh\n{command}\n"))?;
        // Where a file system has no modes, `sh` still runs the script.
        #[cfg(unix)]
        let _ = fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755));
        Ok(())
    }
}
