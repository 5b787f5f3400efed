//! Text files as people save them: any Unicode encoding or a legacy code page, and any line ends.
//!
//! Every file that a user wrote is decoded here. The result has `\n` line ends and no byte-order mark,
//! and its lines have the numbers that an editor shows.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    /// The first line that was not Unicode. A file does not say which code page it uses, so such lines
    /// are read as Windows-1252: their ASCII is right, and their other letters may not be.
    pub guessed_line: Option<u32>,
}

/// The bytes are not a text file. It displays as a phrase: `a PDF document`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NotText(&'static str);

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\xD0\xCF\x11\xE0", "an office document"),
    (b"{\\rtf", "a rich-text document"),
    (b"%PDF-", "a PDF document"),
    (b"\x1F\x8B", "a compressed archive"),
    (b"\x89PNG", "an image"),
    (b"\xFF\xD8\xFF", "an image"),
    (b"\x7FELF", "a compiled program"),
];

pub fn decode(bytes: &[u8]) -> Result<Decoded, NotText> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(it, _)| bytes.starts_with(it)) {
        return Err(NotText(kind));
    }
    let wide = decode_wide(bytes);
    let bytes = unify_line_ends(wide.as_ref().map_or(bytes, String::as_bytes));
    let mut bytes = bytes.as_slice();
    while let Some(rest) = bytes.strip_prefix("\u{feff}".as_bytes()) {
        bytes = rest;
    }
    // Some tools end a file with Ctrl-Z, or pad it with zeros.
    while let [rest @ .., 0 | 0x1A] = bytes {
        bytes = rest;
    }
    if bytes.contains(&0) {
        return Err(NotText("a binary file"));
    }
    let mut text = String::with_capacity(bytes.len());
    let mut guessed_line = None;
    for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        match std::str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => {
                guessed_line.get_or_insert(number);
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
            }
        }
    }
    Ok(Decoded { text, guessed_line })
}

/// Decodes UTF-16 or UTF-32, if that is what the bytes are.
fn decode_wide(bytes: &[u8]) -> Option<String> {
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().map(|&it| unit(it));
        let characters = units.map(|it| char::from_u32(it).unwrap_or(char::REPLACEMENT_CHARACTER));
        Some(characters.collect())
    };
    let encoding = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => return utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => return utf32(u32::from_be_bytes),
        [0xFF, 0xFE, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] => UTF_16BE,
        _ if looks_like_utf16(bytes, u16::from_le_bytes) => UTF_16LE,
        _ if looks_like_utf16(bytes, u16::from_be_bytes) => UTF_16BE,
        _ => return None,
    };
    Some(encoding.decode_without_bom_handling(bytes).0.into_owned())
}

/// Whether a good part of the 16-bit units is ASCII text, which no 8-bit text would give.
fn looks_like_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let units = bytes.as_chunks().0;
    let ascii = |it: &&[u8; 2]| matches!(unit(**it), 0x09..=0x0D | 0x20..=0x7E);
    units.len() > 1 && units.iter().filter(ascii).count() * 4 > units.len()
}

fn unify_line_ends(bytes: &[u8]) -> Vec<u8> {
    let mut unified = Vec::with_capacity(bytes.len());
    for (index, &byte) in bytes.iter().enumerate() {
        match &bytes[index..] {
            // The second is what converting to CRLF twice leaves.
            [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..] => {}
            [b'\r', ..] => unified.push(b'\n'),
            _ => unified.push(byte),
        }
    }
    unified
}
