//! What keeps users' text from becoming markup, or from filling the page.

/// Appends formatted text to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt($text, format_args!($($format)*));
    }};
}
pub(super) use put;

/// Safe between tags and inside a quoted attribute.
pub fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text).replace(char::is_control, "\u{fffd}")
}

pub fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_string(),
    }
}

pub fn name(text: &str) -> String {
    escaped(&shortened(text, 60))
}
