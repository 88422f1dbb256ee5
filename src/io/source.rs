//! Where an input comes from: its name in messages, its extension, and its bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::text::limits::MOST_BYTES;
use crate::text::{Error, Result};

/// What messages call the input at `path`.
pub fn source_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// In lower case, looking through `.gz`.
pub fn extension(file_name: &str) -> String {
    let name = file_name.to_lowercase();
    let unpacked = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    unpacked.extension().unwrap_or_default().to_string_lossy().into()
}

/// The bytes of a file, or of standard input for `-`.
pub fn load(path: &Path) -> Result<Vec<u8>> {
    let error = match load_within_limit(path) {
        Ok(Some(bytes)) => return Ok(bytes),
        Ok(None) => too_large(),
        Err(error) => Error::from(format!("cannot be read: {error}")),
    };
    Err(error.in_file(&source_name(path)))
}

pub fn too_large() -> Error {
    format!("the text is larger than the limit of {} MiB", MOST_BYTES >> 20).into()
}

/// None if there are more than `MOST_BYTES`.
fn load_within_limit(path: &Path) -> io::Result<Option<Vec<u8>>> {
    if path == Path::new("-") {
        return read_within_limit(io::stdin().lock(), 0);
    }
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MOST_BYTES as u64 {
        return Ok(None);
    }
    read_within_limit(file, size as usize)
}

/// A pipe has no size, and a file may grow, so the limit is also kept while reading.
fn read_within_limit(source: impl Read, expected_size: usize) -> io::Result<Option<Vec<u8>>> {
    // The further byte is for a last line end, which `decode` may have to add.
    let mut bytes = Vec::with_capacity(expected_size + 1);
    source.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= MOST_BYTES).then_some(bytes))
}
