//! XML as a stream of elements, for GraphML and GEXF. Entities that a file defines are never expanded.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::QName;

use crate::io::nesting::too_deep;
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result, shown};

pub enum XmlEvent<'a> {
    Open(Element<'a>),
    /// An element's name, and the text since the last tag.
    Close {
        name: String,
        text: String,
    },
}

pub struct Element<'a> {
    /// In lower case. It keeps its namespace prefix only if that is not the outermost element's.
    pub name: String,
    tag: BytesStart<'a>,
}

impl Element<'_> {
    /// An attribute's value. A key spelled just so comes before one in another letter case.
    pub fn get(&self, key: &str) -> Result<Option<Cow<'_, str>>> {
        let mut found = None;
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            if attribute.key.as_ref() == key.as_bytes() {
                found = Some(attribute);
                break;
            }
            if found.is_none() && attribute.key.as_ref().eq_ignore_ascii_case(key.as_bytes()) {
                found = Some(attribute);
            }
        }
        found.map(|attribute| attribute.unescape_value().map_err(malformed)).transpose()
    }

    pub fn require(&self, key: &str) -> Result<Cow<'_, str>> {
        self.get(key)?.ok_or_else(|| format!("<{}> has no `{key}`", self.name).into())
    }

    pub fn has(&self, key: &str, value: &str) -> Result<bool> {
        Ok(self.get(key)?.is_some_and(|found| found.eq_ignore_ascii_case(value)))
    }
}

fn malformed(error: impl std::fmt::Display) -> Error {
    format!("malformed XML: {}", shown(&error.to_string())).into()
}

fn lower_case(name: &[u8]) -> String {
    String::from_utf8_lossy(name).to_ascii_lowercase()
}

/// The name of the outermost element.
pub fn root(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(lower_case(tag.local_name().as_ref())),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Calls `visit` with each event and its line.
pub fn walk<'a>(text: &'a str, mut visit: impl FnMut(XmlEvent<'a>, usize) -> Result<()>) -> Result<()> {
    let mut events = XmlEvents::new(text);
    while let Some(event) = events.next_event().map_err(|error| error.on_line(events.line))? {
        visit(event, events.line).map_err(|error| error.on_line(events.line))?;
    }
    Ok(())
}

struct XmlEvents<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// The line on which the latest event starts, which is that of the byte at `offset`.
    line: usize,
    offset: usize,
    depth: usize,
    /// The text since the last tag.
    inner_text: String,
    /// The namespace prefix of the outermost element, if it has one.
    own_prefix: Option<Vec<u8>>,
    has_root: bool,
}

impl<'a> XmlEvents<'a> {
    fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self {
            text,
            reader,
            line: 1,
            offset: 0,
            depth: 0,
            inner_text: String::new(),
            own_prefix: None,
            has_root: false,
        }
    }

    /// None at the end.
    fn next_event(&mut self) -> Result<Option<XmlEvent<'a>>> {
        loop {
            self.count_lines();
            match self.reader.read_event().map_err(malformed)? {
                Event::Start(_) if self.depth == MOST_NESTING => return Err(too_deep(self.line)),
                Event::Start(tag) => {
                    self.depth += 1;
                    self.inner_text.clear();
                    if !self.has_root {
                        self.has_root = true;
                        self.own_prefix = tag.name().prefix().map(|prefix| prefix.into_inner().to_vec());
                    }
                    let name = self.element_name(tag.name());
                    return Ok(Some(XmlEvent::Open(Element { name, tag })));
                }
                Event::End(tag) => {
                    self.depth -= 1;
                    let text = std::mem::take(&mut self.inner_text);
                    return Ok(Some(XmlEvent::Close { name: self.element_name(tag.name()), text }));
                }
                Event::Eof if self.depth > 0 => {
                    return Err("an element is never closed: the file may have been cut short".into());
                }
                Event::Eof => return Ok(None),
                event => append_text(&event, &mut self.inner_text)?,
            }
        }
    }

    /// Brings `line` up to the reader's position. The last line end starts no further line.
    fn count_lines(&mut self) {
        let last_byte = self.text.len().saturating_sub(1);
        let position = (self.reader.buffer_position() as usize).min(last_byte).max(self.offset);
        let passed = &self.text.as_bytes()[self.offset..position];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.offset = position;
    }

    fn element_name(&self, name: QName) -> String {
        let prefix = name.prefix().map(|prefix| prefix.into_inner());
        if prefix == self.own_prefix.as_deref() {
            lower_case(name.local_name().into_inner())
        } else {
            lower_case(name.into_inner())
        }
    }
}

fn append_text(event: &Event, inner: &mut String) -> Result<()> {
    match event {
        Event::Text(text) => inner.push_str(&String::from_utf8_lossy(text)),
        Event::CData(text) => inner.push_str(&String::from_utf8_lossy(text)),
        Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(malformed)? {
            Some(character) => inner.push(character),
            None => {
                let name = String::from_utf8_lossy(entity);
                let unknown = || format!("the entity {} is not one of XML's own", shown(&name));
                inner.push_str(resolve_predefined_entity(&name).ok_or_else(unknown)?);
            }
        },
        _ => {}
    }
    Ok(())
}

/// GML and Pajek spell some characters as HTML does, and leave other ampersands bare.
pub fn unescape_leniently(text: &str) -> Cow<'_, str> {
    html_escape::decode_html_entities(text)
}
