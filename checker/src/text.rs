//! Lines and words. Certificates come from strangers, so nothing here trusts a size.

use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use flate2::bufread::MultiGzDecoder;

const MOST_LINE_BYTES: u64 = 1 << 28;
/// Real certificates pack by less than 30 to 1.
const MOST_PACKING: u64 = 100;
const FREELY_UNPACKED_BYTES: u64 = 1 << 23;

/// The text of a plain or gzipped certificate.
pub fn unpacked<'a>(mut source: impl BufRead + Send + 'a) -> Result<Box<dyn BufRead + Send + 'a>, String> {
    if source.fill_buf().map_err(|error| error.to_string())?.first() != Some(&0x1f) {
        return Ok(Box::new(source));
    }
    let decoder = MultiGzDecoder::new(source.take(u64::MAX));
    Ok(Box::new(BufReader::with_capacity(1 << 16, Unpacker { decoder, produced: 0 })))
}

struct Unpacker<R> {
    decoder: MultiGzDecoder<io::Take<R>>,
    produced: u64,
}

impl<R: BufRead> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer)?;
        self.produced += count as u64;
        let consumed = u64::MAX - self.decoder.get_ref().limit();
        if self.produced > FREELY_UNPACKED_BYTES + consumed * MOST_PACKING {
            return Err(io::Error::other(format!("the file unpacks to over {MOST_PACKING} times its size")));
        }
        Ok(count)
    }
}

pub struct Lines<R> {
    source: R,
    /// Whole lines from the source, of which the first `given` bytes have been read.
    block: String,
    given: usize,
    /// Of the line that was read last, from 1.
    pub number: usize,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R) -> Self {
        Self { source, block: String::new(), given: 0, number: 0 }
    }

    #[inline]
    pub fn line(&mut self) -> Result<&str, String> {
        self.number += 1;
        if self.is_at_end()? {
            return Err("the file ends too soon".into());
        }
        let rest = &self.block[self.given..];
        let length = rest.bytes().position(|byte| byte == b'\n').map_or(rest.len(), |end| end + 1);
        self.given += length;
        Ok(rest[..length].trim_ascii())
    }

    #[inline]
    pub fn is_at_end(&mut self) -> Result<bool, String> {
        Ok(self.given == self.block.len() && self.refill().map_err(|error| error.to_string())? == 0)
    }

    /// Takes one line, and the further ones that the source has ready.
    fn refill(&mut self) -> io::Result<usize> {
        self.block.clear();
        self.given = 0;
        if (&mut self.source).take(MOST_LINE_BYTES).read_line(&mut self.block)? as u64 == MOST_LINE_BYTES {
            return Err(io::Error::other("the line is too long"));
        }
        let ready = self.source.fill_buf()?;
        let whole = ready.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        if let Ok(lines) = str::from_utf8(&ready[..whole]) {
            self.block.push_str(lines);
            self.source.consume(whole);
        }
        Ok(self.block.len())
    }

    /// Splits off the lines up to and including `end`, unless they have more than about `most` bytes.
    pub fn split_off_lemma(&mut self, most: usize) -> Result<Option<Lines<io::Empty>>, String> {
        let mut lemma = Lines { number: self.number, ..Lines::new(io::empty()) };
        while lemma.block.len() < most {
            let line = self.line()?;
            lemma.block.extend([line, "\n"]);
            if line == "end" {
                return Ok(Some(lemma));
            }
        }
        (self.block, self.given, self.number) = (lemma.block + &self.block[self.given..], 0, lemma.number);
        Ok(None)
    }

    pub fn words(&mut self) -> Result<Words<'_>, String> {
        self.line().map(Words::of)
    }

    /// The words of the next line after its first, which must be `key`.
    pub fn after_key(&mut self, key: &str) -> Result<Words<'_>, String> {
        let mut words = self.words()?;
        words.expect(key).map(|()| words)
    }

    /// Reads the line `key value`.
    pub fn value<T: FromStr>(&mut self, key: &str) -> Result<T, String> {
        self.after_key(key)?.last()
    }

    /// Reads the line `key value` or `key none`.
    pub fn optional<T: FromStr>(&mut self, key: &str) -> Result<Option<T>, String> {
        let word: String = self.value(key)?;
        (word != "none").then(|| parse(&word)).transpose()
    }

    pub fn locate(&self, reason: String) -> String {
        locate(self.number, reason)
    }
}

pub fn locate(line: usize, reason: String) -> String {
    format!("line {line}: {reason}")
}

/// The unread rest of a line, which starts with a word.
pub struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    pub fn of(line: &'a str) -> Self {
        Self(line.trim_ascii_start())
    }

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let (word, rest) = self.0.split_at(self.0.bytes().take_while(|byte| !byte.is_ascii_whitespace()).count());
        self.0 = rest.trim_ascii_start();
        (!word.is_empty()).then_some(word)
    }

    #[inline]
    pub fn word(&mut self) -> Result<&'a str, String> {
        self.next().ok_or_else(|| "the line ends too soon".into())
    }

    pub fn expect(&mut self, key: &str) -> Result<(), String> {
        let word = self.word()?;
        (word == key).then_some(()).ok_or_else(|| format!("expected {key}, found {}", quoted(word)))
    }

    #[inline]
    pub fn number<T: FromStr>(&mut self) -> Result<T, String> {
        parse(self.word()?)
    }

    /// The line's last word.
    pub fn last<T: FromStr>(&mut self) -> Result<T, String> {
        let value = self.number()?;
        self.end().map(|()| value)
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

    pub fn end(&mut self) -> Result<(), String> {
        self.next().map_or(Ok(()), |word| Err(format!("unexpected {}", quoted(word))))
    }
}

#[inline]
pub fn parse<T: FromStr>(word: &str) -> Result<T, String> {
    word.parse().map_err(|_| format!("{} is not a number in range", quoted(word)))
}

/// A stranger's word, made safe and short for a message.
pub fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}

/// A stranger's text, with each character spelled out that could command a terminal, break the line
/// or reorder it.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        let is_layout = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || is_layout {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
