//! Keeps what we write to a terminal from commanding it.

use std::io::{self, Write};

/// Has `content` write to `out`. For a terminal, control characters other than tabs and line breaks are
/// spelled as in JSON, where that keeps their meaning.
pub fn write_guarded(
    is_terminal: bool,
    out: &mut dyn Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if is_terminal { content(&mut ControlEscaper { out }) } else { content(out) }
}

/// Each write must hold whole characters.
struct ControlEscaper<'a> {
    out: &'a mut dyn Write,
}

impl Write for ControlEscaper<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for c in String::from_utf8_lossy(bytes).chars() {
            if c.is_control() && c != '\n' && c != '\t' {
                write!(self.out, "\\u{:04x}", u32::from(c))?;
            } else {
                write!(self.out, "{c}")?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_keeps_its_meaning_and_loses_its_controls() {
        let name = "caf\u{e9}\u{9b}2J\u{7f}\u{1b}[A";
        let mut out = Vec::new();
        write_guarded(true, &mut out, |out| Ok(serde_json::to_writer(out, name)?)).unwrap();
        let text = String::from_utf8(out).unwrap();
        assert!(!text.contains(char::is_control));
        assert_eq!(serde_json::from_str::<String>(&text).unwrap(), name);
    }
}
