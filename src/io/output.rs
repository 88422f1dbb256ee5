//! Output files that are written whole or not at all.
//!
//! The content goes into a temporary file in the same folder, which is then renamed in one step.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use super::terminal::write_guarded;
use crate::text::{Error, Result};

/// From 1 to 9. Higher levels take much more time to save a little more room.
const GZIP_LEVEL: u32 = 3;

/// A place that was found writable before the work began. Nothing is there until it is written.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    target: OutputTarget,
}

#[derive(Debug)]
enum OutputTarget {
    StandardOutput,
    /// A device or a pipe, which cannot be replaced.
    Stream,
    /// The path of a regular file, with links followed.
    File(PathBuf),
}

impl OutputFile {
    /// `-` is standard output. `taken` holds the run's inputs and its other outputs.
    pub fn new(path: &Path, taken: &[&Path]) -> Result<Self> {
        let output = Self::untried(path)?;
        if let OutputTarget::File(file) = &output.target {
            if let Some(other) = taken.iter().find(|other| same_file(file, other)) {
                let cause = format!("refusing to overwrite {}, which this run also uses", other.display());
                return Err(Error::from(cause).in_file(&path.display().to_string()));
            }
            // The trial file is removed again as it is dropped.
            draft_beside(file).map_err(|error| unwritable(path, error))?;
        }
        Ok(output)
    }

    /// For a file that is written at once. Trying a place first slows a folder of many files.
    pub fn untried(path: &Path) -> Result<Self> {
        let target = OutputTarget::of(path).map_err(|error| unwritable(path, error))?;
        Ok(Self { path: path.into(), target })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_standard_output(&self) -> bool {
        matches!(self.target, OutputTarget::StandardOutput)
    }

    pub fn is_terminal(&self) -> bool {
        match self.target {
            OutputTarget::StandardOutput => io::stdout().is_terminal(),
            OutputTarget::Stream => is_character_device(&self.path) && opens_as_terminal(&self.path),
            OutputTarget::File(_) => false,
        }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.write_with(|out| out.write_all(bytes))
    }

    /// Gzips if the name ends in `.gz`. A reader that closes its pipe early is no error.
    pub fn write_with(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self.write_to_target(content) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(unwritable(&self.path, error)),
            _ => Ok(()),
        }
    }

    fn write_to_target(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match &self.target {
            OutputTarget::StandardOutput => self.fill(&mut io::stdout().lock(), content),
            OutputTarget::Stream => self.fill(&mut open_to_append(&self.path)?, content),
            OutputTarget::File(file) => {
                let mut draft = draft_beside(file)?;
                self.fill(draft.as_file_mut(), content)?;
                // Otherwise a crash could leave the new name on a file without its content.
                draft.as_file().sync_data()?;
                draft.persist(file).map_err(|failure| failure.error)?;
                Ok(())
            }
        }
    }

    fn fill(
        &self,
        sink: &mut dyn Write,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            let mut out = BufWriter::new(GzEncoder::new(sink, Compression::new(GZIP_LEVEL)));
            content(&mut out)?;
            let encoder = out.into_inner()?;
            encoder.finish()?.flush()
        } else {
            let mut out = BufWriter::new(sink);
            write_guarded(self.is_terminal(), &mut out, content)?;
            out.flush()
        }
    }
}

impl OutputTarget {
    fn of(path: &Path) -> io::Result<Self> {
        if ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name)) {
            return Ok(Self::StandardOutput);
        }
        // These lead to a regular file when the shell redirects them, and that one must stay.
        let is_descriptor =
            ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name));
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if is_descriptor || !found.is_file() => Ok(Self::Stream),
            Ok(_) => {
                // Renaming would replace even a file that we may not write to.
                open_to_append(path)?;
                resolved(path).map(Self::File)
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                Err(io::ErrorKind::IsADirectory.into())
            }
            Err(_) => resolved(path).map(Self::File),
        }
    }
}

/// Unlike a pipe, such a device can be opened and closed with no effect on its reader.
fn is_character_device(path: &Path) -> bool {
    #[cfg(unix)]
    return fs::metadata(path)
        .is_ok_and(|found| std::os::unix::fs::FileTypeExt::is_char_device(&found.file_type()));
    #[cfg(not(unix))]
    false
}

fn opens_as_terminal(path: &Path) -> bool {
    open_to_append(path).is_ok_and(|file| file.is_terminal())
}

fn open_to_append(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// The absolute path without links, whether or not the file exists yet.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let absolute = std::path::absolute(path)?;
        let (folder, name) = absolute.parent().zip(absolute.file_name()).ok_or(error)?;
        Ok(folder.canonicalize()?.join(name))
    })
}

fn same_file(file: &Path, other: &Path) -> bool {
    // The shell may have redirected standard input from the very file.
    let other = if other == Path::new("-") { Path::new("/dev/stdin") } else { other };
    #[cfg(unix)]
    if let (Ok(ours), Ok(theirs)) = (fs::metadata(file), fs::metadata(other)) {
        use std::os::unix::fs::MetadataExt;
        return (ours.dev(), ours.ino()) == (theirs.dev(), theirs.ino());
    }
    resolved(other).is_ok_and(|other| other == file)
}

/// A temporary file that can be renamed to `file`, with the permissions that `file` has or would get.
fn draft_beside(file: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let folder = file.parent().unwrap_or(file);
    let draft = tempfile::Builder::new().prefix(".clustercert-").make_in(folder, create)?;
    if let Ok(existing) = fs::metadata(file) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(draft)
}

fn unwritable(path: &Path, error: io::Error) -> Error {
    Error::from(format!("cannot be written: {error}")).in_file(&path.display().to_string())
}
