//! Unpacks gzip, and names the other containers, which we do not open.

use std::io::Read;

use flate2::bufread::GzDecoder;

use super::source::too_large;
use crate::text::Result;
use crate::text::limits::{FREELY_UNPACKED_BYTES, MOST_BYTES, MOST_UNPACKING_RATIO};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// The first bytes of each container that we refuse, and what the message calls it.
const OTHER_CONTAINERS: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or a workbook: unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "a workbook: save the sheet as CSV"),
    (GZIP_MAGIC, "gzipped twice: unpack it first"),
    (b"BZh91AY", "packed with bzip2: unpack it first"),
    (b"\xfd7zXZ", "packed with xz: unpack it first"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd: unpack it first"),
];

/// The limits are tested after each such step, so this is the most by which they are overrun.
const BYTES_PER_STEP: u64 = 1 << 20;

/// Bytes that are not packed come back as they are.
pub fn unpacked(mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    if bytes.starts_with(GZIP_MAGIC) {
        bytes = gunzip(&bytes)?;
    }
    for (magic, what) in OTHER_CONTAINERS {
        if bytes.starts_with(magic) {
            return Err(format!("this file is {what}").into());
        }
    }
    Ok(bytes)
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>> {
    let mut decoder = GzDecoder::new(packed);
    let mut bytes = Vec::new();
    loop {
        let step = decoder.by_ref().take(BYTES_PER_STEP).read_to_end(&mut bytes);
        let added = step.map_err(|error| format!("the gzip data is damaged or cut short: {error}"))?;
        if added == 0 {
            // Another member may follow, or the zeros with which tapes and some tools fill a block.
            let rest = *decoder.get_ref();
            if rest.iter().all(|&byte| byte == 0) {
                return Ok(bytes);
            }
            decoder = GzDecoder::new(rest);
        }
        let consumed = packed.len() - decoder.get_ref().len();
        check_limits(consumed, bytes.len())?;
    }
}

fn check_limits(packed_size: usize, unpacked_size: usize) -> Result<()> {
    if unpacked_size > MOST_BYTES {
        return Err(too_large());
    }
    let allowed = FREELY_UNPACKED_BYTES.max(packed_size.saturating_mul(MOST_UNPACKING_RATIO));
    if unpacked_size > allowed {
        let cause = format!("it unpacks to over {MOST_UNPACKING_RATIO} times its size, which is the limit");
        return Err(format!("{cause}; if that is right, unpack it first").into());
    }
    Ok(())
}
