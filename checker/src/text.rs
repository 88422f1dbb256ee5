//! Lines and words. Certificates come from strangers, so nothing here trusts a size.

use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use flate2::bufread::MultiGzDecoder;

/// Large enough that reads are few, and small enough to stay in the cache.
pub const BUFFER_BYTES: usize = 1 << 16;
/// Bounds the memory for one line.
const MOST_LINE_BYTES: u64 = 1 << 28;
/// Real certificates pack by less than 30 to 1.
const MOST_PACKING_RATIO: u64 = 100;
/// So little text is harmless, however well it packs.
const FREELY_UNPACKED_BYTES: u64 = 1 << 23;
/// No certificate's text starts with it.
const FIRST_GZIP_BYTE: u8 = 0x1f;
/// Enough to recognise a word in a message.
const MOST_QUOTED_CHARACTERS: usize = 40;

/// The text of a plain or gzipped certificate.
pub fn unpacked<'a>(mut source: impl BufRead + Send + 'a) -> Result<Box<dyn BufRead + Send + 'a>, String> {
    let start = source.fill_buf().map_err(|error| error.to_string())?;
    if start.first() != Some(&FIRST_GZIP_BYTE) {
        return Ok(Box::new(source));
    }
    let decoder = MultiGzDecoder::new(source.take(u64::MAX));
    Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, Unpacker { decoder, produced: 0 })))
}

/// Refuses a file that unpacks to too much.
struct Unpacker<R> {
    /// The `Take` limits nothing, but counts down the bytes that are consumed.
    decoder: MultiGzDecoder<io::Take<R>>,
    produced: u64,
}

impl<R: BufRead> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer)?;
        self.produced += count as u64;
        let consumed = u64::MAX - self.decoder.get_ref().limit();
        if self.produced > FREELY_UNPACKED_BYTES + consumed * MOST_PACKING_RATIO {
            return Err(io::Error::other(format!("the file unpacks to over {MOST_PACKING_RATIO} times its size")));
        }
        Ok(count)
    }
}

pub struct Lines<R> {
    source: R,
    /// Whole lines from the source, of which the first `bytes_read` have been read.
    buffer: String,
    bytes_read: usize,
    /// Of the line that was read last, from 1.
    line_number: usize,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R) -> Self {
        Self { source, buffer: String::new(), bytes_read: 0, line_number: 0 }
    }

    /// The next line, without the spaces around it.
    #[inline]
    pub fn line(&mut self) -> Result<&str, String> {
        self.line_number += 1;
        if self.is_at_end()? {
            return Err("the file ends too soon".into());
        }
        let unread = &self.buffer[self.bytes_read..];
        let line_feed = unread.bytes().position(|byte| byte == b'\n');
        let length = line_feed.map_or(unread.len(), |position| position + 1);
        self.bytes_read += length;
        Ok(unread[..length].trim_ascii())
    }

    #[inline]
    pub fn is_at_end(&mut self) -> Result<bool, String> {
        if self.bytes_read == self.buffer.len() {
            self.refill().map_err(|error| error.to_string())?;
        }
        Ok(self.buffer.is_empty())
    }

    /// Takes one line, and the further ones that the source has ready.
    fn refill(&mut self) -> io::Result<()> {
        self.buffer.clear();
        self.bytes_read = 0;
        let length = (&mut self.source).take(MOST_LINE_BYTES).read_line(&mut self.buffer)?;
        if length as u64 == MOST_LINE_BYTES {
            return Err(io::Error::other("the line is too long"));
        }
        let ready = self.source.fill_buf()?;
        let last_line_feed = ready.iter().rposition(|&byte| byte == b'\n');
        let whole_lines = last_line_feed.map_or(0, |position| position + 1);
        // Bytes that are not UTF-8 stay in the source, and fail when their own line is read.
        if let Ok(lines) = str::from_utf8(&ready[..whole_lines]) {
            self.buffer.push_str(lines);
            self.source.consume(whole_lines);
        }
        Ok(())
    }

    /// Splits off the lines up to and including `end`. If they have more than about `most_bytes`, they
    /// stay to be read from here.
    pub fn split_off_lemma(&mut self, most_bytes: usize) -> Result<Option<Lines<io::Empty>>, String> {
        let line_number = self.line_number;
        let mut taken = String::new();
        while taken.len() < most_bytes {
            let line = self.line()?;
            taken.push_str(line);
            taken.push('\n');
            if line == "end" {
                return Ok(Some(Lines { source: io::empty(), buffer: taken, bytes_read: 0, line_number }));
            }
        }
        self.buffer = taken + &self.buffer[self.bytes_read..];
        self.bytes_read = 0;
        self.line_number = line_number;
        Ok(None)
    }

    pub fn words(&mut self) -> Result<Words<'_>, String> {
        self.line().map(Words::of)
    }

    /// The words of the next line after its first, which must be `key`.
    pub fn after_key(&mut self, key: &str) -> Result<Words<'_>, String> {
        let mut words = self.words()?;
        words.expect(key)?;
        Ok(words)
    }

    /// Reads the line `key value`.
    pub fn value<T: FromStr>(&mut self, key: &str) -> Result<T, String> {
        self.after_key(key)?.last()
    }

    /// Reads the line `key value` or `key none`.
    pub fn optional<T: FromStr>(&mut self, key: &str) -> Result<Option<T>, String> {
        match self.value::<String>(key)?.as_str() {
            "none" => Ok(None),
            word => parse(word).map(Some),
        }
    }

    /// Reads the line `key count`, and that many items. Memory grows with the items, not with the count.
    pub fn list<T>(
        &mut self,
        key: &str,
        most_items: usize,
        read_item: impl Fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let count: usize = self.value(key)?;
        if count > most_items {
            return Err(format!("there are too many {key}"));
        }
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(read_item(self)?);
        }
        Ok(items)
    }

    /// Says that the fault is on the line that was read last.
    pub fn locate(&self, reason: String) -> String {
        format!("line {}: {reason}", self.line_number)
    }
}

/// The unread rest of a line, which starts with a word.
pub struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    pub fn of(line: &'a str) -> Self {
        Self(line.trim_ascii_start())
    }

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let length = self.0.bytes().take_while(|byte| !byte.is_ascii_whitespace()).count();
        let (word, rest) = self.0.split_at(length);
        self.0 = rest.trim_ascii_start();
        (!word.is_empty()).then_some(word)
    }

    #[inline]
    pub fn word(&mut self) -> Result<&'a str, String> {
        self.next().ok_or_else(|| "the line ends too soon".into())
    }

    pub fn expect(&mut self, key: &str) -> Result<(), String> {
        let word = self.word()?;
        if word != key {
            return Err(format!("expected {key}, found {}", quoted(word)));
        }
        Ok(())
    }

    #[inline]
    pub fn number<T: FromStr>(&mut self) -> Result<T, String> {
        parse(self.word()?)
    }

    /// The line's last word.
    pub fn last<T: FromStr>(&mut self) -> Result<T, String> {
        let value = self.number()?;
        self.end()?;
        Ok(value)
    }

    /// Numbers up to a colon or the end of the line.
    pub fn list<T: FromStr>(&mut self) -> Result<Vec<T>, String> {
        let mut list = Vec::new();
        while let Some(word) = self.next().filter(|&word| word != ":") {
            list.push(parse(word)?);
        }
        Ok(list)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Refuses any further word.
    #[inline]
    pub fn end(&mut self) -> Result<(), String> {
        match self.next() {
            Some(word) => Err(format!("unexpected {}", quoted(word))),
            None => Ok(()),
        }
    }
}

#[inline]
pub fn parse<T: FromStr>(word: &str) -> Result<T, String> {
    word.parse().map_err(|_| format!("{} is not a number in range", quoted(word)))
}

/// A stranger's word, made safe and short for a message.
pub fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(MOST_QUOTED_CHARACTERS).collect::<String>())
}

/// A stranger's text, with each character spelled out that could command a terminal, break the line
/// or reorder it.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        // Unicode's line and paragraph separators, and its controls of the direction of text.
        let is_layout = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || is_layout {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
