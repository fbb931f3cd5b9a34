//! The bytes of the state file. `docs/files.md` is the contract.

use crate::playback::server::{
    content::{Content, Text},
    settings::{Brightness, PageSettings},
};
use hyper::body::Bytes;
use serde::{Deserialize, Serialize};

pub const VERSION: u64 = 1;

const SIGNATURE: &str = "chainlight-state";

#[derive(Debug, PartialEq)]
pub enum FormatError {
    /// With the reason.
    Damaged(String),
    /// The file is sound, and has this version.
    Newer(u64),
}

/// The second line.
#[derive(Serialize, Deserialize)]
struct Header {
    version: u64,
    width: usize,
    height: usize,
    showing: Option<Kind>,
    text: Option<Text>,
    pattern: Option<String>,
    brightness: Option<Brightness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    token: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Text,
    Picture,
    Pattern,
    Blank,
}

/// The first line, for the `parts` that follow it.
fn first_line(parts: &[&[u8]]) -> String {
    let mut checksum = crc32fast::Hasher::new();
    parts.iter().for_each(|part| checksum.update(part));
    format!("{SIGNATURE} {:08x}", checksum.finalize())
}

/// The file's two lines. [`PageSettings::picture`] follows them.
pub fn head(settings: &PageSettings) -> serde_json::Result<String> {
    let [width, height] = settings.canvas;
    let header = serde_json::to_string(&Header {
        version: VERSION,
        width,
        height,
        showing: settings.content.as_ref().map(|content| match content {
            Content::Text(_) => Kind::Text,
            Content::Picture(_) => Kind::Picture,
            Content::Pattern(_) => Kind::Pattern,
            Content::Blank => Kind::Blank,
        }),
        text: settings.text.clone(),
        pattern: settings.pattern().map(String::from),
        brightness: settings.brightness,
        token: settings.token.clone(),
    })?;
    let first = first_line(&[header.as_bytes(), b"\n", settings.picture()]);
    Ok(format!("{first}\n{header}\n"))
}

fn damaged(reason: impl ToString) -> FormatError {
    FormatError::Damaged(reason.to_string())
}

/// The first line of `bytes`, and what follows its line feed.
fn split_line(bytes: &Bytes) -> Result<(Bytes, Bytes), FormatError> {
    let end = bytes.iter().position(|&byte| byte == b'\n');
    let end = end.ok_or_else(|| damaged("it is cut short"))?;
    Ok((bytes.slice(..end), bytes.slice(end + 1..)))
}

pub fn decode(file: Bytes) -> Result<PageSettings, FormatError> {
    #[derive(Deserialize)]
    struct AnyVersion {
        version: u64,
    }
    if file.is_empty() {
        return Err(damaged("it is empty"));
    }
    if !file.starts_with(SIGNATURE.as_bytes()) {
        return Err(damaged(format!("it does not begin with `{SIGNATURE}`")));
    }
    let (first, rest) = split_line(&file)?;
    // The checksum comes before the version, so that a damaged digit is not taken for a newer version.
    if first != first_line(&[&rest]) {
        return Err(damaged("its checksum is wrong"));
    }
    let (header, picture) = split_line(&rest)?;
    let AnyVersion { version } = serde_json::from_slice(&header).map_err(damaged)?;
    match version {
        0 => return Err(damaged("its version is 0")),
        VERSION => {}
        newer => return Err(FormatError::Newer(newer)),
    }
    let header: Header = serde_json::from_slice(&header).map_err(damaged)?;
    let is_wrong = |brightness: Brightness| !(0.0..=1.0).contains(&brightness.value);
    if header.brightness.is_some_and(is_wrong) {
        return Err(damaged("its brightness is not from 0 to 1"));
    }
    let content = header.showing.map(|kind| {
        let content = match kind {
            Kind::Text => header.text.clone().map(Content::Text),
            Kind::Picture => (!picture.is_empty()).then_some(Content::Picture(picture)),
            Kind::Pattern => header.pattern.map(Content::Pattern),
            Kind::Blank => Some(Content::Blank),
        };
        content.ok_or_else(|| damaged("it lacks what `showing` names"))
    });
    Ok(PageSettings {
        canvas: [header.width, header.height],
        content: content.transpose()?,
        text: header.text,
        brightness: header.brightness,
        token: header.token,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One of each kind of content.
    fn samples() -> [PageSettings; 5] {
        let text = Text {
            text: "Two\n\"lines\" שלום".into(),
            color: "#ffbf00".into(),
            size: Some(9),
            speed: 12.5,
            font: Some("5x7".into()),
        };
        [
            Some(Content::Text(text.clone())),
            Some(Content::Picture((0..=255).collect())),
            Some(Content::Pattern("walk".into())),
            Some(Content::Blank),
            None,
        ]
        .map(|content| PageSettings {
            canvas: [64, 32],
            content,
            text: Some(text.clone()),
            brightness: Some(Brightness {
                value: 0.25,
                configured: 1.0,
            }),
            token: Some("0123456789abcdef".into()),
        })
    }

    fn encode(settings: &PageSettings) -> Vec<u8> {
        [head(settings).unwrap().as_bytes(), settings.picture()].concat()
    }

    fn with_checksum(header: &str) -> Result<PageSettings, FormatError> {
        let first = first_line(&[header.as_bytes(), b"\n"]);
        decode(format!("{first}\n{header}\n").into())
    }

    #[test]
    fn each_kind_of_content_comes_back_as_it_was() {
        for settings in samples() {
            assert_eq!(decode(encode(&settings).into()), Ok(settings));
        }
    }

    #[test]
    fn every_cut_and_every_wrong_bit_is_damage() {
        let is_damaged =
            |file: Vec<u8>| matches!(decode(file.into()), Err(FormatError::Damaged(_)));
        for file in samples().iter().map(encode) {
            for at in 0..file.len() {
                assert!(is_damaged(file[..at].to_vec()), "cut at {at}");
                for bit in 0..8 {
                    let mut file = file.clone();
                    file[at] ^= 1 << bit;
                    assert!(is_damaged(file), "bit {bit} of byte {at}");
                }
            }
        }
    }

    #[test]
    fn a_newer_version_is_told_from_damage_whatever_its_keys() {
        assert_eq!(
            with_checksum(r#"{"showing": ["a playlist"], "version": 2}"#),
            Err(FormatError::Newer(2))
        );
    }

    #[test]
    fn a_right_checksum_does_not_excuse_wrong_values() {
        let with = |keys| with_checksum(&format!(r#"{{"version":1,"width":8,"height":8,{keys}}}"#));
        assert!(with(r#""showing": "blank", "unknown": 1"#).is_ok());
        for keys in [
            r#""showing": "text""#,
            r#""showing": "picture""#,
            r#""showing": "pattern""#,
            r#""showing": "film""#,
            r#""brightness": {"value": 50, "configured": 1}"#,
        ] {
            assert!(matches!(with(keys), Err(FormatError::Damaged(_))), "{keys}");
        }
    }
}
