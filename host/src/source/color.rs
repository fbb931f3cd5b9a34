//! Colours as people write them.

/// The basic colours of CSS and a few that signs use. `green` is the LED's full green, which CSS
/// calls `lime`.
const NAMES: [(&str, [u8; 3]); 21] = [
    ("black", [0, 0, 0]),
    ("white", [255, 255, 255]),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("cyan", [0, 255, 255]),
    ("magenta", [255, 0, 255]),
    ("orange", [255, 165, 0]),
    ("amber", [255, 191, 0]),
    ("gold", [255, 215, 0]),
    ("pink", [255, 192, 203]),
    ("purple", [128, 0, 128]),
    ("gray", [128, 128, 128]),
    ("grey", [128, 128, 128]),
    ("silver", [192, 192, 192]),
    ("lime", [0, 255, 0]),
    ("maroon", [128, 0, 0]),
    ("navy", [0, 0, 128]),
    ("olive", [128, 128, 0]),
    ("teal", [0, 128, 128]),
];

/// The most of a wrong colour that its error repeats.
const QUOTED_CHARS: usize = 40;

/// Text that [`parse_color`] does not know.
#[derive(Debug, thiserror::Error)]
#[error(
    "`{0}` is not a colour: write #rgb, #rrggbb, R,G,B from 0 to 255, or one of {names}",
    names = NAMES.map(|(name, _)| name).join(", ")
)]
pub struct ColorError(String);

/// The sRGB codes of a name, `#rgb`, `#rrggbb` or `R,G,B`, in any letter case. The `#` of six
/// digits may be left out, since a shell takes it for a comment.
pub fn parse_color(text: &str) -> Result<[u8; 3], ColorError> {
    let word = text.trim();
    named(word)
        .or_else(|| hexadecimal(word))
        .or_else(|| decimal(word))
        .ok_or_else(|| match text.char_indices().nth(QUOTED_CHARS) {
            Some((end, _)) => ColorError(format!("{}...", &text[..end])),
            None => ColorError(text.to_owned()),
        })
}

fn named(word: &str) -> Option<[u8; 3]> {
    let (_, color) = NAMES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))?;
    Some(*color)
}

fn hexadecimal(word: &str) -> Option<[u8; 3]> {
    let digits = word.strip_prefix('#').unwrap_or(word).chars();
    let digits = digits.map(|digit| digit.to_digit(16).map(|value| value as u8));
    match digits.collect::<Option<Vec<_>>>()?[..] {
        [r, g, b] if word.starts_with('#') => Some([r, g, b].map(|digit| digit * 17)),
        [r1, r0, g1, g0, b1, b0] => Some([r1 << 4 | r0, g1 << 4 | g0, b1 << 4 | b0]),
        _ => None,
    }
}

fn decimal(word: &str) -> Option<[u8; 3]> {
    let codes = word.split(',').map(|code| code.trim().parse::<u8>().ok());
    codes.collect::<Option<Vec<u8>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_writing_a_colour_gives_its_codes() {
        for text in ["#f80", "#FF8800", "ff8800", "255,136,0", " 255, 136, 0 "] {
            assert_eq!(parse_color(text).unwrap(), [255, 136, 0], "{text}");
        }
        assert_eq!(parse_color("Cyan").unwrap(), [0, 255, 255]);
    }

    #[test]
    fn anything_else_is_refused_with_the_ways_that_work() {
        for text in [
            "", "#", "#ff88", "255", "#ééé", "256,0,0", "1,2", "1,2,3,4", "reddish",
        ] {
            let message = parse_color(text).unwrap_err().to_string();
            assert!(
                message.contains("#rrggbb") && message.contains("amber"),
                "{message}"
            );
        }
    }
}
