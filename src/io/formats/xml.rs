//! XML as a stream of elements, for GraphML and GEXF. Entities that a file defines are never expanded.

use std::borrow::Cow;

use quick_xml::{
    Reader,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
    name::QName,
};

use crate::io::nesting::too_deep;
use crate::text::limits::MOST_NESTING;
use crate::text::{Error, Result, shown};

pub enum Step<'a> {
    Open(Element<'a>),
    /// An element's name, and the text since the last tag.
    Close(String, String),
}

pub struct Element<'a> {
    /// In lower case. It keeps its namespace prefix only if that is not the outermost element's.
    pub name: String,
    tag: BytesStart<'a>,
}

impl Element<'_> {
    pub fn get(&self, key: &str) -> Result<Option<Cow<'_, str>>> {
        let mut found = None;
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            if attribute.key.as_ref() == key.as_bytes() {
                found = Some(attribute);
                break;
            } else if found.is_none() && attribute.key.as_ref().eq_ignore_ascii_case(key.as_bytes()) {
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

/// Calls `visit` with each step and its line.
pub fn walk<'a>(text: &'a str, mut visit: impl FnMut(Step<'a>, usize) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut line, mut counted, mut depth, mut inner) = (1, 0, 0, String::new());
    let mut own_prefix = None;
    let mut name_of = |name: QName| {
        let prefix = name.prefix().map(|prefix| prefix.as_ref().to_vec());
        let is_own = *own_prefix.get_or_insert_with(|| prefix.clone()) == prefix;
        lower_case(if is_own { name.local_name().into_inner() } else { name.into_inner() })
    };
    loop {
        let start =
            (reader.buffer_position() as usize).clamp(counted, text.len().saturating_sub(1).max(counted));
        line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        let mut step = || match reader.read_event().map_err(malformed)? {
            Event::Start(_) if depth == MOST_NESTING => Err(too_deep(line)),
            Event::Start(tag) => {
                depth += 1;
                inner.clear();
                visit(Step::Open(Element { name: name_of(tag.name()), tag }), line).map(|()| true)
            }
            Event::End(tag) => {
                depth -= 1;
                visit(Step::Close(name_of(tag.name()), std::mem::take(&mut inner)), line).map(|()| true)
            }
            Event::Eof if depth > 0 => {
                Err("an element is never closed: the file may have been cut short".into())
            }
            Event::Eof => Ok(false),
            event => append_text(&event, &mut inner).map(|()| true),
        };
        if !step().map_err(|error| error.on_line(line))? {
            return Ok(());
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
