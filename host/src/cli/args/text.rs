//! The options of `text`.

use super::Playback;
use crate::{
    media::parse_color,
    text::{Align, Font, SIZES, SPEEDS, Scroll, Style, Valign},
};
use clap::Args;
use std::{fmt::Display, ops::RangeInclusive, path::PathBuf, str::FromStr};

#[derive(Args)]
pub struct Text {
    /// The text, in which \n begins a new line; or `-` to show each line of stdin in turn
    #[arg(required = true, value_name = "TEXT", allow_negative_numbers = true)]
    pub words: Vec<String>,
    #[arg(long, value_name = "NAME|FILE", help = font_help())]
    pub font: Option<PathBuf>,
    /// The size in pixels [default: a bitmap font's own, or else the largest that fits]
    #[arg(long, value_name = "PIXELS", value_parser = |text: &str| within(text, SIZES))]
    pub size: Option<usize>,
    /// The text's colour: a name, #rgb, #rrggbb or R,G,B
    #[arg(long, alias = "colour", default_value = "white", value_parser = parse_color)]
    pub color: [u8; 3],
    /// The colour behind the text
    #[arg(long, value_name = "COLOR", default_value = "black", value_parser = parse_color)]
    pub background: [u8; 3],
    /// Where each line stands across the canvas
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub align: Align,
    /// Where the lines stand from top to bottom
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub valign: Valign,
    /// The way that the text moves. `auto` moves only text that does not fit
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub scroll: Scroll,
    /// Pixels a second
    #[arg(long, value_name = "N", default_value_t = Style::default().speed, value_parser = |text: &str| within(text, SPEEDS), conflicts_with = "fps")]
    pub speed: f64,
    /// Use no shades between the colour and the background, at edges or in motion
    #[arg(long)]
    pub crisp: bool,
    /// The least time that a still line of stdin is shown
    #[arg(long, value_name = "N", default_value_t = 1.0, value_parser = |text: &str| within(text, 0.0..=86_400.0), conflicts_with = "fps")]
    pub seconds: f64,
    #[command(flatten)]
    pub playback: Playback,
}

fn font_help() -> String {
    format!(
        "A BDF, TrueType or OpenType file, or one of {} [default: the one that suits the size]",
        Font::names().join(", ")
    )
}

fn within<T: FromStr + PartialOrd + Display>(
    text: &str,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("use a number from {} to {}", range.start(), range.end()))
}
