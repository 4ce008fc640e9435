//! The options that MTL puts before the name of a texture's file.

use crate::text::{Words, number};

/// The options at the start of a texture's statement, and the file name that follows them.
pub(crate) fn split_options(text: &str) -> (&str, &str) {
    let mut rest = Words(text);
    // The last word belongs to the name, whatever it looks like.
    let mut take = |is_wanted: fn(&str) -> bool| {
        let mut after = rest;
        let word = after.next().filter(|word| is_wanted(word) && !after.rest().is_empty())?;
        rest = after;
        Some(word)
    };
    while let Some(option) = take(|word| word.starts_with('-')) {
        match option {
            "-o" | "-s" | "-t" | "-mm" => while take(|word| number(word).is_ok()).is_some() {},
            _ => _ = take(|_| true),
        }
    }
    (text[..text.len() - rest.0.len()].trim(), rest.rest())
}

/// The values of one of a texture's options.
pub(crate) fn option<'a>(options: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    let values = Words(options).skip_while(move |&word| word != name).skip(1);
    values.take_while(|word| !word.starts_with('-') || number(word).is_ok())
}
