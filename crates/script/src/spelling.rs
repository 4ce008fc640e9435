//! Suggestions for misspelt names.

/// The known name that `name` most likely stands for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let slips = (name.len() + 1) / 3;
    let distance = |other: &str| {
        let other = other.to_lowercase();
        let edits = strsim::osa_distance(&lower, &other);
        // `rotate` for `rotated`, or `tol` for `tolerance`.
        if lower.len() >= 3 && other.starts_with(&lower) { edits.min(slips) } else { edits }
    };
    let others = known.into_iter().filter(|&other| other != name);
    let close = others.map(|other| (distance(other), other)).filter(|&(edits, _)| edits <= slips);
    close.min_by_key(|&(edits, other)| (edits, other.len(), other)).map(|(_, other)| other)
}

/// "; did you mean `x`?", or nothing.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, known).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

/// Says that there is no such `what`, and lists those that there are.
pub(crate) fn unknown(what: &str, name: &str, known: &[&str]) -> String {
    let choices = if known.is_empty() { "none".into() } else { known.join(", ") };
    let hint = suggestion(name, known.iter().copied());
    format!("there is no {what} `{}`{hint} (choices: {choices})", name.escape_debug())
}
