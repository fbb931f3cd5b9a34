//! Text files as editors and spreadsheets save them.

use std::borrow::Cow;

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

/// Windows-1252 from 0x80 to 0x9F. Its other bytes are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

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
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        _ if zero_in(1) && !zero_in(0) => utf16(bytes, u16::from_le_bytes),
        _ if zero_in(0) && !zero_in(1) => utf16(bytes, u16::from_be_bytes),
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
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text.into()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'_, str>, NotText> {
    let (units, []) = bytes.as_chunks() else {
        return Err(NotText::Damaged);
    };
    let text = char::decode_utf16(units.iter().copied().map(unit));
    text.collect::<Result<_, _>>().map_err(|_| NotText::Damaged)
}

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
                    let bytes = Vec::from_iter(text.encode_utf16().flat_map(order));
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
    fn what_is_not_text_is_named() {
        assert_eq!(decode(b"PK\x03\x04xl/"), Err(NotText::Workbook));
        assert_eq!(decode(b"\xff\xfex\0y"), Err(NotText::Damaged));
        assert_eq!(decode(&[0; 64]), Err(NotText::Binary));
    }
}
