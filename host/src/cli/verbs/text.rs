//! `text`.

use crate::{
    cli::{
        options::{Common, PlaybackOptions},
        streaming,
    },
    config::UsageError,
    frame::Luminance,
    output::console::{note, warn},
    source::{
        parse_color,
        text::{self, Align, Font, Message, SIZES, SPEEDS, Scroll, Style, Valign, unescape},
    },
};
use anyhow::Result;
use clap::Args;
use std::{fmt::Display, io, ops::RangeInclusive, path::PathBuf, str::FromStr, time::Duration};

/// Show still or scrolling text
#[derive(Args)]
#[command(
    after_help = "Examples:\n  chainlight text -d examples/static-64x32.toml 'Open today' --color amber\n  tail -f news.txt | chainlight text -d examples/static-64x32.toml - --scroll left"
)]
pub struct TextArgs {
    /// The text, in which \n begins a new line; or `-` to show each line of stdin in turn
    #[arg(required = true, value_name = "TEXT", allow_negative_numbers = true)]
    words: Vec<String>,
    #[arg(long, value_name = "NAME|FILE", help = font_help())]
    font: Option<PathBuf>,
    /// The font size in pixels [default: a bitmap font's own size if it has only one, or else the largest that fits]
    #[arg(long, value_name = "PIXELS", value_parser = |text: &str| within(text, SIZES))]
    size: Option<usize>,
    /// The text's colour: a name, #rgb, #rrggbb or R,G,B
    #[arg(long, alias = "colour", default_value = "white", value_parser = parse_color)]
    color: [u8; 3],
    /// The colour behind the text
    #[arg(long, value_name = "COLOR", default_value = "black", value_parser = parse_color)]
    background: [u8; 3],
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
    /// The minimum time to show each line of stdin that does not scroll, in seconds
    #[arg(long, value_name = "N", default_value_t = 1.0, value_parser = |text: &str| within(text, 0.0..=86_400.0), conflicts_with = "fps")]
    seconds: f64,
    #[command(flatten)]
    playback: PlaybackOptions,
}

pub fn run(common: &Common, args: &TextArgs) -> Result<()> {
    let playback = &args.playback;
    let from_stdin = args.words == ["-"];
    if from_stdin && playback.repeat {
        return Err(UsageError(
            "stdin cannot be replayed; leave out --loop, or give the text itself".into(),
        )
        .into());
    }
    let display = common.display()?;
    let (width, height) = (display.map.width, display.map.height);
    let style = Style {
        font: args
            .font
            .as_deref()
            .map(Font::open)
            .transpose()?
            .unwrap_or_default(),
        size: args.size,
        color: args.color,
        background: args.background,
        align: args.align,
        valign: args.valign,
        scroll: args.scroll,
        speed: args.speed,
        crisp: args.crisp,
    }
    .shown_by(Luminance::of(&display.map).as_ref());
    if from_stdin {
        let dwell = Duration::from_secs_f64(args.seconds);
        return streaming::play(common, playback, display, move || {
            let lines = text::read_lines(io::stdin(), unescape);
            Ok(text::feed(
                lines,
                style.clone(),
                [width, height],
                dwell,
                |warning| warn(warning),
            ))
        });
    }
    let message = Message::new(&unescape(&args.words.join(" ")), &style, width, height)?;
    message.warnings().iter().for_each(warn);
    if message.scrolls() && style.scroll == Scroll::Auto && !playback.repeat {
        note("The text does not fit, so it scrolls past once; --loop repeats it.");
    }
    streaming::play(common, playback, display, move || {
        Ok(Box::new(message.clone()))
    })
}

fn font_help() -> String {
    format!(
        "A BDF, TrueType or OpenType (also .otb) font file, or a built-in font: {}. The system's fonts supply the characters that it lacks [default: the built-in font that suits the size]",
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
