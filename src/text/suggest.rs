//! Suggestions for mistyped names.

use super::error::{Error, shown};

/// The known name that `typed` most likely means, if one is close enough.
pub fn suggest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let length = typed.chars().count();
    if length > 100 {
        return None;
    }
    let allowed = (length / 3).min(3);
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let near = name.chars().count().abs_diff(length) <= allowed;
        let typos = near.then(|| strsim::osa_distance(&typed, &name)).filter(|&typos| typos <= allowed);
        typos.or((length >= 4 && name.contains(&typed)).then_some(allowed + 1))
    };
    let close = known.into_iter().filter_map(|name| Some((distance(name)?, name)));
    close.min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

/// A parenthesis to append to a message, or nothing.
pub fn hint<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    suggest(typed, known).map(|name| format!(" (did you mean {}?)", shown(name))).unwrap_or_default()
}

/// The value of the choice called `typed`, in any letter case.
pub fn choose<T: Copy>(what: &str, typed: &str, choices: &[(&str, T)]) -> Result<T, Error> {
    if let Some(choice) = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(typed)) {
        return Ok(choice.1);
    }
    let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
    let hint = hint(typed, names.iter().copied());
    Err(format!("there is no {what} {}{hint}; choose from {}", shown(typed), names.join(", ")).into())
}
