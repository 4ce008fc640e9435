//! Strings: where they end, and the characters that their escapes stand for.

use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8,
    WINDOWS_1252, WINDOWS_1254,
};

/// The parts of ISO 8859 that `\PA\` to `\PI\` choose.
static ALPHABETS: [&Encoding; 9] = [
    WINDOWS_1252,
    ISO_8859_2,
    ISO_8859_3,
    ISO_8859_4,
    ISO_8859_5,
    ISO_8859_6,
    ISO_8859_7,
    ISO_8859_8,
    WINDOWS_1254,
];

/// The quote that closes the string which opens at `open`. Some programs do not double an
/// apostrophe, so a quote closes only where something follows that can follow a string.
pub(super) fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let closes = |quote: usize| {
        let after = bytes[quote + 1..].trim_ascii_start();
        matches!(after, [] | [b',' | b')' | b';', ..] | [b'/', b'*', ..])
    };
    let mut at = open + 1;
    loop {
        at += memchr::memchr(b'\'', &bytes[at..])?;
        if bytes.get(at + 1) == Some(&b'\'') {
            // After `\S\` one apostrophe is a character by itself.
            let is_single = bytes[..at].ends_with(br"\S\") && closes(at + 1);
            at += if is_single { 1 } else { 2 };
        } else if closes(at) {
            return Some(at);
        } else {
            at += 1;
        }
    }
}

/// The characters of a string, given what is between its quotes. Line breaks are no part of it,
/// other control characters become spaces, and a backslash that starts no escape is itself.
pub(super) fn decode(written: &str) -> String {
    let joined = written.replace(['\r', '\n'], "").replace("''", "'");
    let (mut rest, mut alphabet, mut decoded) = (joined.as_str(), ALPHABETS[0], String::new());
    while let Some((plain, after)) = rest.split_once('\\') {
        decoded.push_str(plain);
        rest = escape(after, &mut alphabet, &mut decoded).unwrap_or_else(|| {
            decoded.push('\\');
            after.strip_prefix('\\').unwrap_or(after)
        });
    }
    decoded.push_str(rest);
    crate::print::one_line(&decoded)
}

/// Decodes the escape that follows a backslash, and gives the text after it.
fn escape<'a>(
    text: &'a str,
    alphabet: &mut &'static Encoding,
    out: &mut String,
) -> Option<&'a str> {
    let (directive, rest) = text.split_once('\\')?;
    match directive.as_bytes() {
        b"S" => {
            let low = rest.bytes().next().filter(u8::is_ascii)?;
            out.push_str(&alphabet.decode_without_bom_handling(&[low + 0x80]).0);
            Some(&rest[1..])
        }
        [b'P', part @ b'A'..=b'I'] => {
            *alphabet = ALPHABETS[usize::from(part - b'A')];
            Some(rest)
        }
        b"X" => {
            out.push(u8::from_str_radix(rest.get(..2)?, 16).ok()?.into());
            Some(&rest[2..])
        }
        b"X2" => {
            let (units, rest) = hexadecimals(rest, 4)?;
            let units: Vec<u16> = units.into_iter().map(|unit| unit as u16).collect();
            out.push_str(&String::from_utf16_lossy(&units));
            Some(rest)
        }
        b"X4" => {
            let (codes, rest) = hexadecimals(rest, 8)?;
            let character = |code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
            out.extend(codes.into_iter().map(character));
            Some(rest)
        }
        _ => None,
    }
}

/// Numbers of `width` digits each up to `\X0\`, and the text after that.
fn hexadecimals(text: &str, width: usize) -> Option<(Vec<u32>, &str)> {
    let (digits, rest) = text.split_once('\\')?;
    let number = |start| u32::from_str_radix(digits.get(start..start + width)?, 16).ok();
    let numbers = (0..digits.len()).step_by(width).map(number).collect::<Option<_>>()?;
    Some((numbers, rest.strip_prefix(r"X0\")?))
}
