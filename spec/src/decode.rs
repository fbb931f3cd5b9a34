//! Text files as editors and spreadsheets save them.

use std::borrow::Cow;

use encoding_rs::UTF_8;

/// Why a file's bytes are not text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum NotText {
    #[error("it is a workbook or an archive, not text; save it as CSV or plain text")]
    Workbook,
    #[error("it is UTF-16 text that is damaged or cut short; save it again as UTF-8")]
    Damaged,
    #[error(
        "it is not text, or is UTF-32, or UTF-16 with no byte-order mark; save it as plain text in UTF-8"
    )]
    Binary,
}

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark. Every line ends in `\n`.
///
/// A byte that is not UTF-8 becomes U+FFFD. Every name and number in our files is ASCII, so a code
/// page such as Windows-1252 can only garble titles, comments and paths.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, NotText> {
    let (text, encoding, has_errors) = UTF_8.decode(bytes);
    // DOS tools end a file with Ctrl-Z, and joining files leaves their marks inside.
    let strays = ['\u{feff}', '\u{1a}'];
    if let [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] = bytes {
        Err(NotText::Workbook)
    } else if text.contains('\0') {
        Err(NotText::Binary)
    } else if has_errors && encoding != UTF_8 {
        Err(NotText::Damaged)
    } else if text.contains('\r') || strays.iter().any(|&stray| text.contains(stray)) {
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        Ok(text.replace('\r', "\n").replace(strays, "").into())
    } else {
        Ok(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "# 25 °C – “warm”\nx = 1\n";

    fn utf16(text: &str) -> [Vec<u8>; 2] {
        [u16::to_le_bytes, u16::to_be_bytes]
            .map(|order| text.encode_utf16().flat_map(order).collect())
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        for ending in ["\n", "\r\n", "\r"] {
            let text = CLEAN.replace('\n', ending);
            let marked = format!("\u{feff}{text}");
            for bytes in utf16(&marked)
                .into_iter()
                .chain([marked.into(), text.into()])
            {
                assert_eq!(decode(&bytes).unwrap(), CLEAN);
            }
        }
    }

    #[test]
    fn windows_1252_garbles_only_its_own_characters() {
        assert_eq!(
            decode(b"# \xc2\xb0 \xb0C \x93caf\xe9\nx = 1\n").unwrap(),
            "# ° \u{fffd}C \u{fffd}caf\u{fffd}\nx = 1\n"
        );
    }

    #[test]
    fn utf32_and_unmarked_utf16_are_to_be_saved_as_utf8() {
        let utf32 = [b"\xff\xfe\0\0x\0\0\0".into(), b"\0\0\xfe\xff\0\0\0x".into()];
        for bytes in utf16(CLEAN).into_iter().chain(utf32) {
            let message = decode(&bytes).unwrap_err().to_string();
            assert!(
                message.ends_with("save it as plain text in UTF-8"),
                "{message}"
            );
        }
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
