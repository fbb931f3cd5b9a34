//! Text files as editors and spreadsheets save them.

use std::{borrow::Cow, sync::LazyLock};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Why a file's bytes are not text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum NotText {
    #[error("it is a workbook or an archive, not text; save it as CSV or plain text")]
    Workbook,
    #[error("it is UTF-16 or UTF-32 text that is damaged or cut short; save it again as UTF-8")]
    Damaged,
    #[error("it is not text; save it as plain text in UTF-8")]
    Binary,
}

/// The character for each byte. One call of the decoder for each stray byte is six times slower.
static WINDOWS_1252_CHARS: LazyLock<Vec<char>> = LazyLock::new(|| {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(&bytes);
    text.chars().collect()
});

/// The text of a file, with no byte-order mark and with every line ending in `\n`.
///
/// Bytes that are not Unicode are taken as Windows-1252. Every name and number in our files is
/// ASCII, so another code page can only garble comments and paths.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, NotText> {
    let text = characters(bytes)?;
    // DOS tools end a file with Ctrl-Z, and joining files leaves their marks inside.
    let strays = ['\u{feff}', '\u{1a}'];
    if text.contains('\0') {
        Err(NotText::Binary)
    } else if text.contains('\r') || strays.iter().any(|&stray| text.contains(stray)) {
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        Ok(text.replace('\r', "\n").replace(strays, "").into())
    } else {
        Ok(text)
    }
}

fn characters(bytes: &[u8]) -> Result<Cow<'_, str>, NotText> {
    // With no mark, UTF-16 shows in the zero half of each ASCII character.
    let start = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
    let zero_in =
        |half: usize| start.iter().filter(|pair| pair[half] == 0).count() * 3 > start.len();
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(NotText::Workbook),
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, UTF_16LE),
        [0xfe, 0xff, ..] => utf16(bytes, UTF_16BE),
        _ if zero_in(1) && !zero_in(0) => utf16(bytes, UTF_16LE),
        _ if zero_in(0) && !zero_in(1) => utf16(bytes, UTF_16BE),
        _ => Ok(narrow(bytes)),
    }
}

/// UTF-8, with Windows-1252 for each byte that is not: a file may have been edited in both.
pub fn narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let invalid = chunk.invalid().iter();
        text.extend(invalid.map(|&byte| WINDOWS_1252_CHARS[usize::from(byte)]));
    }
    text.into()
}

fn utf16<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>, NotText> {
    encoding
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or(NotText::Damaged)
}

/// `encoding_rs` has only the encodings of the web, and UTF-32 is not one of them.
fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Cow<'_, str>, NotText> {
    let (units, []) = bytes.as_chunks() else {
        return Err(NotText::Damaged);
    };
    let text = units.iter().copied().map(unit).map(char::from_u32);
    text.collect::<Option<_>>().ok_or(NotText::Damaged)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "# 25 °C – “warm”\nx = 1\n";

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        for mark in ["", "\u{feff}"] {
            for ending in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", CLEAN.replace('\n', ending));
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    let bytes: Vec<_> = text.encode_utf16().flat_map(order).collect();
                    assert_eq!(decode(&bytes).unwrap(), CLEAN);
                }
                assert_eq!(decode(text.as_bytes()).unwrap(), CLEAN);
            }
        }
        assert_eq!(
            decode(b"# 25 \xb0C \x96 \x93warm\x94\nx = 1\n").unwrap(),
            CLEAN
        );
        assert_eq!(decode(b"\xff\xfe\0\0x\0\0\0").unwrap(), "x");
    }

    #[test]
    fn utf8_and_windows_1252_may_share_a_file() {
        assert_eq!(narrow(b"\xc2\xb0 \xb0 \x80\x9f\xff"), "° ° €Ÿÿ");
        // Windows-1252 leaves 0x81 undefined, and the two bytes after it begin a UTF-8 character.
        assert_eq!(narrow(b"\x81 \xe2\x82"), "\u{81} â‚");
        // A UTF-16 byte-order mark means nothing inside a line.
        assert_eq!(narrow(b"a\xff\xfeb"), "aÿþb");
    }

    #[test]
    fn a_utf16_surrogate_needs_its_pair() {
        assert_eq!(decode(b"\xff\xfe\x3d\xd8\xa1\xdc").unwrap(), "\u{1f4a1}");
        for bytes in [&b"\xff\xfe\x3d\xd8x\0"[..], b"\xfe\xff\0x\xd8\x3d"] {
            assert_eq!(decode(bytes), Err(NotText::Damaged));
        }
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert_eq!(decode(b"PK\x03\x04xl/"), Err(NotText::Workbook));
        assert_eq!(decode(b"\xff\xfex\0y"), Err(NotText::Damaged));
        assert_eq!(decode(&[0; 64]), Err(NotText::Binary));
    }
}
