//! The options of every subcommand that draws text.

use crate::{
    frame::Luminance,
    output::console::warn,
    source::{
        parse_color,
        text::{Align, Area, Font, Message, SIZES, SPEEDS, Scroll, Style, Valign, unescape},
    },
};
use anyhow::Result;
use chainlight_spec::map::Map;
use clap::Args;
use std::{fmt::Display, ops::RangeInclusive, path::PathBuf, str::FromStr};

#[derive(Args)]
pub struct TextOptions {
    #[arg(long, value_name = "NAME|FILE", help = font_help())]
    font: Option<PathBuf>,
    /// The font size in pixels [default: a bitmap font's own size if it has only one, or else the largest that fits]
    #[arg(long, value_name = "PIXELS", value_parser = |text: &str| within(text, SIZES))]
    size: Option<usize>,
    /// The text's colour: a name, #rgb, #rrggbb or R,G,B
    #[arg(long, alias = "colour", default_value = "white", value_parser = parse_color)]
    color: [u8; 3],
    /// The horizontal alignment of each line
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    align: Align,
    /// The vertical alignment of the text
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    valign: Valign,
    /// The scroll direction. `auto` scrolls only text that does not fit
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    scroll: Scroll,
    /// The scroll speed, in pixels a second
    #[arg(long, value_name = "N", default_value_t = Style::default().speed, value_parser = |text: &str| within(text, SPEEDS), conflicts_with = "fps")]
    speed: f64,
    /// Turn off anti-aliasing and sub-pixel scrolling, so that every pixel is the text's colour, the background or part of an emoji
    #[arg(long)]
    crisp: bool,
}

impl TextOptions {
    pub fn style(
        &self,
        background: [u8; 3],
        display: &chainlight_spec::display::Display,
    ) -> Result<Style> {
        let font = self.font.as_deref().map(Font::open).transpose()?;
        let style = Style {
            font: font.unwrap_or_default(),
            size: self.size,
            color: self.color,
            background,
            align: self.align,
            valign: self.valign,
            scroll: self.scroll,
            speed: self.speed,
            crisp: self.crisp,
            area: Area::of(display),
        };
        Ok(style.shown_by(Luminance::of(&display.map).as_ref()))
    }
}

/// The message for `text` as it was typed, after its warnings.
pub fn message(text: &str, style: &Style, canvas: &Map) -> Result<Message> {
    let message = Message::new(&unescape(text), style, canvas.width, canvas.height)?;
    message.warnings().iter().for_each(warn);
    Ok(message)
}

fn font_help() -> String {
    format!(
        "A BDF, TrueType or OpenType (also .otb) font file, or a built-in font: {}. The system's fonts supply the characters that it lacks [default: the built-in font that suits the size]",
        Font::names().join(", ")
    )
}

pub fn within<T: FromStr + PartialOrd + Display>(
    text: &str,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("use a number from {} to {}", range.start(), range.end()))
}
