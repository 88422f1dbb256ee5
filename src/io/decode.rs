//! From a path or bytes to text in which every line ends with one `\n`.

use std::{fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::GzDecoder;

use crate::text::limits::{FREELY_UNPACKED_BYTES, MOST_BYTES, MOST_UNPACKING_RATIO};
use crate::text::{Error, Result, shown};

/// What messages call the input at `path`.
pub fn source_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`.
pub fn load(path: &Path) -> Result<Vec<u8>> {
    let read = || -> std::io::Result<Option<Vec<u8>>> {
        let (source, size): (Box<dyn Read>, _) = if path == Path::new("-") {
            (Box::new(std::io::stdin().lock()), 0)
        } else {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            (Box::new(file), size)
        };
        if size > MOST_BYTES as u64 {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(size as usize + 1);
        source.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Some(bytes).filter(|bytes| bytes.len() <= MOST_BYTES))
    };
    let bytes = read().map_err(|error| Error::from(format!("cannot be read: {error}")));
    bytes.and_then(|bytes| bytes.ok_or_else(too_large)).map_err(|error| error.in_file(&source_name(path)))
}

fn too_large() -> Error {
    format!("the text is larger than the limit of {} MiB", MOST_BYTES >> 20).into()
}

/// `encoding` is the user's word for the text's encoding. A byte-order mark overrules it.
pub fn decode(mut bytes: Vec<u8>, encoding: Option<&str>, notices: &mut Vec<String>) -> Result<String> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = unpack(&bytes)?;
    }
    refuse_other_containers(&bytes)?;
    let named = |label: &str| {
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| format!("there is no encoding {}; try windows-1251 or shift_jis", shown(label)))
    };
    let encoding = match Encoding::for_bom(&bytes) {
        Some((marked, length)) => {
            bytes.drain(..length);
            Some(marked)
        }
        None => {
            encoding.map(named).transpose()?.or_else(|| unmarked_utf16(&bytes)).or_else(|| declared(&bytes))
        }
    };
    let text = match encoding.filter(|&encoding| encoding != UTF_8) {
        Some(encoding) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| format!("this is not valid {} text", encoding.name()))?
            .into_owned(),
        None => String::from_utf8(bytes).or_else(|error| -> Result<String> {
            let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
            // A code page would garble the names that are UTF-8, and so split their vertices.
            let accents =
                bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
            let was_utf8 =
                accents.count() >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
            if encoding.is_some() || was_utf8 {
                let cause = "this is not valid UTF-8 text; name its encoding with --encoding";
                return Err(Error::at(line_at(bytes, valid), cause));
            }
            notices.push("the text is not UTF-8: read it as Windows-1252 (--encoding names another)".into());
            Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
        })?,
    };
    let text = with_plain_line_ends(text);
    match memchr::memchr(0, text.as_bytes()) {
        Some(zero) => Err(Error::at(line_at(text.as_bytes(), zero), "a zero byte: this is not a text file")),
        None => Ok(text),
    }
}

/// The number of the line that holds the byte at `offset`.
pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &bytes[..offset.min(bytes.len())]).count()
}

fn unpack(packed: &[u8]) -> Result<Vec<u8>> {
    let (mut decoder, mut bytes) = (GzDecoder::new(packed), Vec::new());
    loop {
        let step = decoder.by_ref().take(1 << 20).read_to_end(&mut bytes);
        if step.map_err(|error| format!("the gzip data is damaged or cut short: {error}"))? == 0 {
            // Another member may follow, or the zeros with which tapes and some tools fill a block.
            let rest = *decoder.get_ref();
            if rest.iter().all(|&byte| byte == 0) {
                return Ok(bytes);
            }
            decoder = GzDecoder::new(rest);
        }
        let consumed = packed.len() - decoder.get_ref().len();
        if bytes.len() > MOST_BYTES {
            return Err(too_large());
        } else if bytes.len() > FREELY_UNPACKED_BYTES.max(consumed.saturating_mul(MOST_UNPACKING_RATIO)) {
            let cause =
                format!("it unpacks to over {MOST_UNPACKING_RATIO} times its size, which is the limit");
            return Err(format!("{cause}; if that is right, unpack it first").into());
        }
    }
}

fn refuse_other_containers(bytes: &[u8]) -> Result<()> {
    let containers: [(&[u8], &str); 6] = [
        (b"PK\x03\x04", "a zip archive or a workbook: unpack it, or save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0", "a workbook: save the sheet as CSV"),
        (b"\x1f\x8b", "gzipped twice: unpack it first"),
        (b"BZh91AY", "packed with bzip2: unpack it first"),
        (b"\xfd7zXZ", "packed with xz: unpack it first"),
        (b"\x28\xb5\x2f\xfd", "packed with zstd: unpack it first"),
    ];
    match containers.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, what)) => Err(format!("this file is {what}").into()),
        None => Ok(()),
    }
}

/// In UTF-16, separators and line ends put zero bytes at even places, or at odd ones.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first: usize| bytes.iter().take(4096).skip(first).step_by(2).filter(|&&b| b == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let clear = even.max(odd) > 1 + 4 * even.min(odd) && even.max(odd) * 32 > bytes.len().min(4096);
    clear.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// The legacy encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let encoding = Encoding::for_label(value.split(|byte| b"\"'".contains(byte)).nth(1)?)?;
    // Editors that save as UTF-8 leave the declaration as it was.
    (encoding.output_encoding() != UTF_8 && std::str::from_utf8(bytes).is_err()).then_some(encoding)
}

fn with_plain_line_ends(mut text: String) -> String {
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\r') {
        let mut plain = String::with_capacity(text.len() + 1);
        let mut rest = text.as_str();
        while let Some(end) = memchr::memchr(b'\r', rest.as_bytes()) {
            plain.extend([&rest[..end], "\n"]);
            // Python's csv module on Windows writes \r\r\n.
            let ending = ["\r\r\n", "\r\n"].into_iter().find(|ending| rest[end..].starts_with(ending));
            rest = &rest[end + ending.map_or(1, str::len)..];
        }
        text = plain + rest;
    }
    // Joined files keep their byte-order marks.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    // Text that was copied from Markdown keeps its fence.
    if text.starts_with("```")
        && let Some(inside) = text.trim_end().strip_suffix("```")
        && let Some(start) = inside.find('\n')
    {
        text = inside[start..].into();
    }
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    text
}
