//! Lines and words. Certificates come from strangers, so nothing here trusts a size.

use std::io::{self, BufRead, BufReader, Read};
use std::str::{FromStr, SplitAsciiWhitespace};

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
    line: String,
    /// Of the line that was read last, from 1.
    pub number: usize,
}

impl<R: BufRead> Lines<R> {
    pub fn after(number: usize, source: R) -> Self {
        Self { source, line: String::new(), number }
    }

    pub fn line(&mut self) -> Result<&str, String> {
        self.line.clear();
        self.number += 1;
        match (&mut self.source).take(MOST_LINE_BYTES).read_line(&mut self.line) {
            Err(error) => Err(error.to_string()),
            Ok(0) => Err("the file ends too soon".into()),
            Ok(length) if length as u64 == MOST_LINE_BYTES => Err("the line is too long".into()),
            Ok(_) => Ok(self.line.trim_ascii()),
        }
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

    pub fn source(&mut self) -> &mut R {
        &mut self.source
    }

    pub fn locate(&self, reason: String) -> String {
        format!("line {}: {reason}", self.number)
    }
}

pub struct Words<'a>(std::iter::Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    pub fn of(line: &'a str) -> Self {
        Self(line.split_ascii_whitespace().peekable())
    }

    pub fn word(&mut self) -> Result<&'a str, String> {
        self.0.next().ok_or_else(|| "the line ends too soon".into())
    }

    pub fn expect(&mut self, key: &str) -> Result<(), String> {
        let word = self.word()?;
        (word == key).then_some(()).ok_or_else(|| format!("expected {key}, found {}", quoted(word)))
    }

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
        self.0.by_ref().take_while(|&word| word != ":").map(parse).collect()
    }

    pub fn is_empty(&mut self) -> bool {
        self.0.peek().is_none()
    }

    pub fn end(&mut self) -> Result<(), String> {
        self.0.next().map_or(Ok(()), |word| Err(format!("unexpected {}", quoted(word))))
    }
}

pub fn parse<T: FromStr>(word: &str) -> Result<T, String> {
    word.parse().map_err(|_| format!("{} is not a number in range", quoted(word)))
}

/// A stranger's word, made safe and short for a message.
pub fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}
