//! Takes the bytes of a file or a stream into memory, within the limit on their number.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Limit, Result};
use crate::read_options::{ReadOptions, within};
use crate::text;

/// Reads text in UTF-8, UTF-16 or Latin-1. Lines of the result end in LF or CRLF.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = load(path, &ReadOptions::new()).map_err(|error| error.in_file(path))?;
    Ok(text::decode(&bytes).into_owned())
}

pub(crate) fn load(path: &Path, options: &ReadOptions) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
    within(Limit::Bytes, length, options.max_bytes)?;
    drain(file, length, options)
}

pub(crate) fn drain(reader: impl Read, expected: usize, options: &ReadOptions) -> Result<Vec<u8>> {
    /// Cancellation is looked for after this many bytes.
    const STRETCH: u64 = 1 << 24;
    let mut reader = reader.take((options.max_bytes as u64).saturating_add(1));
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected).map_err(std::io::Error::from)?;
    while reader.by_ref().take(STRETCH).read_to_end(&mut bytes)? as u64 == STRETCH {
        options.progress.check()?;
    }
    within(Limit::Bytes, bytes.len(), options.max_bytes)?;
    Ok(bytes)
}
