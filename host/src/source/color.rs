//! Colours as people write them.

/// Names that a sign needs and CSS lacks, or means otherwise: CSS's `green` is only half lit.
const OWN_NAMES: [(&str, [u8; 3]); 2] = [("green", [0, 255, 0]), ("amber", [255, 191, 0])];

/// The most of a wrong colour that its error repeats.
const QUOTED_CHARS: usize = 40;

/// Text that [`parse_color`] does not know.
#[derive(Debug, thiserror::Error)]
#[error(
    "`{0}` is not a colour: write #rgb, #rrggbb, R,G,B from 0 to 255, amber, or a CSS colour name such as red"
)]
pub struct ColorError(String);

/// The sRGB values of a name, `#rgb`, `#rrggbb` or `R,G,B`, in any letter case. The `#` of six
/// digits may be left out, since a shell takes it for a comment.
pub fn parse_color(text: &str) -> Result<[u8; 3], ColorError> {
    let word = text.trim();
    own_name(word)
        .or_else(|| css(word))
        .or_else(|| decimal(word))
        .ok_or_else(|| match text.char_indices().nth(QUOTED_CHARS) {
            Some((end, _)) => ColorError(format!("{}...", &text[..end])),
            None => ColorError(text.to_owned()),
        })
}

fn own_name(word: &str) -> Option<[u8; 3]> {
    let (_, color) = OWN_NAMES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))?;
    Some(*color)
}

/// A CSS name, or hexadecimal digits. The other forms of CSS are left out, since a colour here has no alpha.
fn css(word: &str) -> Option<[u8; 3]> {
    let digits = word.strip_prefix('#').unwrap_or(word);
    let is_known_form = if digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        // Three digits with no `#` are more likely a lone number, such as 255.
        digits.len() == 6 || (digits.len() == 3 && word.starts_with('#'))
    } else {
        word.bytes().all(|byte| byte.is_ascii_alphabetic())
    };
    if !is_known_form {
        return None;
    }
    let [red, green, blue, alpha] = csscolorparser::parse(word).ok()?.to_rgba8();
    (alpha == u8::MAX).then_some([red, green, blue])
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
    fn the_names_of_the_first_release_keep_their_values() {
        let names = "black 000000 white ffffff red ff0000 green 00ff00 blue 0000ff yellow ffff00 \
            cyan 00ffff magenta ff00ff orange ffa500 amber ffbf00 gold ffd700 pink ffc0cb purple 800080 \
            gray 808080 grey 808080 silver c0c0c0 lime 00ff00 maroon 800000 navy 000080 olive 808000 teal 008080";
        let words: Vec<_> = names.split(' ').collect();
        for [name, digits] in words.as_chunks().0 {
            let [_, wanted @ ..] = u32::from_str_radix(digits, 16).unwrap().to_be_bytes();
            assert_eq!(parse_color(&name.to_uppercase()).unwrap(), wanted, "{name}");
        }
    }

    #[test]
    fn every_hexadecimal_value_is_exact() {
        for value in 0..=u8::MAX {
            let text = format!("{value:02x}").repeat(3);
            assert_eq!(parse_color(&text).unwrap(), [value; 3]);
        }
    }

    #[test]
    fn anything_else_is_refused_with_the_ways_that_work() {
        for text in [
            "",
            "#",
            "#ff88",
            "255",
            "#ééé",
            "256,0,0",
            "1,2",
            "1,2,3,4",
            "reddish",
            "transparent",
            "#red",
            "rgb(1,2,3)",
        ] {
            let message = parse_color(text).unwrap_err().to_string();
            assert!(
                message.contains("#rrggbb") && message.contains("amber"),
                "{message}"
            );
        }
    }
}
