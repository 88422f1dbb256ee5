//! A solution's text, and what is known about it before it is read.

use clustercert_checker::Instance;

use super::format::SolutionFormat;
use super::options::SolutionOptions;
use super::reader::SolutionReader;
use super::reading::SolutionFile;
use super::sheet::is_sheet;
use crate::io::decode::decode;
use crate::request::VertexSource;
use crate::text::Result;

/// The longest solution lists every pair of vertices. For each pair we allow this much layout,
const LAYOUT_BYTES_PER_PAIR: usize = 100;
/// and names in which every byte is an escape such as `\u001b`.
const BYTES_PER_ESCAPE: usize = 6;
/// Room for whatever else a file holds, such as comments and further columns.
const SPARE_BYTES: usize = 4 << 20;

pub struct SolutionInput<'a> {
    pub text: String,
    /// The user's, but the format may be that of the file's extension.
    pub options: SolutionOptions,
    source: &'a str,
    is_format_stated: bool,
    decoding_notices: Vec<String>,
}

impl<'a> SolutionInput<'a> {
    pub fn new(
        bytes: Vec<u8>,
        source: &'a str,
        options: &SolutionOptions,
        instance: &Instance,
    ) -> Result<Self> {
        let mut decoding_notices = Vec::new();
        let text = decode(bytes, None, &mut decoding_notices)?;
        // Solutions are parsed whole, so one far larger than any could be must not get that far.
        if text.len() > most_bytes(instance) {
            return Err("it is far larger than any solution for this graph".into());
        }
        let is_format_stated = options.format.is_some();
        let format = match options.format {
            Some(stated) => Some(stated.suited_to(&instance.problem)?),
            None => {
                SolutionFormat::of_extension(source).and_then(|named| named.suited_to(&instance.problem).ok())
            }
        };
        let options = SolutionOptions { format, ..options.clone() };
        Ok(Self { text, options, source, is_format_stated, decoding_notices })
    }

    pub fn reader<'b>(&'b self, instance: &'b Instance, vertex_source: VertexSource) -> SolutionReader<'b> {
        SolutionReader::new(instance, vertex_source, &self.options, is_sheet(self.source))
    }

    /// Puts what was guessed about the file as a whole before its other notices.
    pub fn with_notices(self, mut file: SolutionFile) -> SolutionFile {
        file.notices.splice(..0, self.decoding_notices);
        if !self.is_format_stated {
            file.notices.insert(0, format!("read {} as {}", self.source, file.format.name()));
        }
        file
    }
}

fn most_bytes(instance: &Instance) -> usize {
    let n = instance.names.len();
    let longest_name = instance.names.iter().map(String::len).max().unwrap_or(0);
    let bytes_per_pair = BYTES_PER_ESCAPE * longest_name + LAYOUT_BYTES_PER_PAIR;
    n.saturating_mul(n).saturating_mul(bytes_per_pair).saturating_add(SPARE_BYTES)
}
