//! Tells a file's format from its bytes.

use crate::format::Format;
use crate::{iges, obj, patches, step, stl, table, text};

/// The format whose signature the bytes bear. This outranks a file's extension.
pub(crate) fn by_signature(bytes: &[u8]) -> Option<Format> {
    if stl::has_binary_length(bytes) {
        return Some(Format::Stl);
    }
    let head = head(bytes);
    if step::has_signature(&head) {
        return Some(Format::Step);
    } else if iges::has_signature(&head) {
        return Some(Format::Iges);
    }
    let mut first_words = text::lines(&head).filter_map(|(_, line)| text::Words(line).next());
    match first_words.next()?.to_ascii_lowercase().as_str() {
        "ply" if head.to_ascii_lowercase().contains("format") => Some(Format::Ply),
        "solid" if stl::resembles(&head) => Some(Format::Stl),
        _ => None,
    }
}

/// The format that bytes with no signature and no telling extension look like. Numbers are a
/// table if the caller has chosen columns.
pub(crate) fn by_look(bytes: &[u8], has_columns: bool) -> Option<Format> {
    let head = head(bytes);
    if stl::is_binary(bytes) && stl::holds_its_triangles(bytes) {
        Some(Format::Stl)
    } else if obj::resembles(&head) {
        Some(Format::Obj)
    } else if !has_columns && patches::resembles(&text::decode(bytes)) {
        Some(Format::Patches)
    } else if table::resembles(&head) {
        Some(Format::Csv)
    } else {
        None
    }
}

/// The start of a file as text: enough to get past a licence in comments.
fn head(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    text::decode(&bytes[..bytes.len().min(1 << 16)])
}
