//! Text as people save and type it. Every reader of users' files starts here.

use crate::{Error, Result};
use std::io::Read;
use std::path::Path;

/// The largest problem or coefficient file, in bytes.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 27;

/// Reads and decodes a file, or standard input if the path is `-`.
pub(crate) fn read(path: &Path) -> Result<String> {
    Ok(decode(&read_bytes(path)?))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let io = |error| Error::io(path, error);
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(std::io::stdin()),
        false => Box::new(std::fs::File::open(path).map_err(io)?),
    };
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(io)?;
    check_size(bytes.len())?;
    Ok(bytes)
}

/// What to call a path in a message.
pub(crate) fn source_name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(crate) fn check_size(bytes: usize) -> Result<()> {
    if bytes as u64 > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(Error::TooLarge(format!("the input is larger than the limit of {limit} MiB")));
    }
    Ok(())
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and makes each line end
/// `\n`. Bytes that are not UTF-8 are read as a legacy code page. That guess cannot change a
/// number: outside comments, a reader refuses whatever it does not know.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8_or_legacy(bytes),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let code = |chunk: &[u8]| chunk.try_into().ok().map(unit).and_then(char::from_u32);
    bytes.chunks(4).map(|chunk| code(chunk).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|chunk| chunk.try_into().map_or(0xFFFD, unit));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf8_or_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        // The no-break space is at the same place in all the ISO and Windows code pages.
        let legacy = |&byte| if byte == 0xA0 { '\u{A0}' } else { char::REPLACEMENT_CHARACTER };
        text.extend(chunk.invalid().iter().map(legacy));
    }
    text
}

/// White space, with the invisible characters that pasting leaves behind.
pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// The hyphen, and what typeset text has in its place.
pub(crate) fn is_minus(character: char) -> bool {
    matches!(character, '-' | '\u{2212}' | '\u{2010}'..='\u{2013}' | '\u{FE63}' | '\u{FF0D}')
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "x \u{2212} 1\r\ny\r";
        for mark in ["", "\u{FEFF}"] {
            let marked = format!("{mark}{text}");
            let encodings: [Vec<u8>; 5] = [
                marked.bytes().collect(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encodings {
                assert_eq!(decode(&bytes), "x \u{2212} 1\ny\n");
            }
        }
        assert_eq!(decode(b"caf\xE9\xA01"), "caf\u{FFFD}\u{A0}1");
    }
}
