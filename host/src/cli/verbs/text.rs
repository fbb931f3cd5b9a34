//! `text`.

use crate::{
    cli::{
        options::{Common, PlaybackOptions, TextOptions, message, within},
        streaming,
    },
    config::UsageError,
    output::console::{note, warn},
    source::{
        parse_color,
        text::{self, Scroll, unescape},
    },
};
use anyhow::{Result, bail};
use clap::Args;
use std::{io, time::Duration};

/// Show still or scrolling text
#[derive(Args)]
#[command(
    after_help = "Examples:\n  chainlight text -d examples/static-64x32.toml 'Open today' --color amber\n  tail -f news.txt | chainlight text -d examples/static-64x32.toml - --scroll left"
)]
pub struct TextArgs {
    /// The text, in which \n begins a new line; or `-` to show each line of stdin in turn
    #[arg(required = true, value_name = "TEXT", allow_negative_numbers = true)]
    words: Vec<String>,
    #[command(flatten)]
    style: TextOptions,
    /// The colour behind the text
    #[arg(long, value_name = "COLOR", default_value = "black", value_parser = parse_color)]
    background: [u8; 3],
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
        bail!(UsageError(
            "stdin cannot be replayed; leave out --loop, or give the text itself".into(),
        ));
    }
    let display = common.display()?;
    let (width, height) = (display.map.width, display.map.height);
    let style = args.style.style(args.background, &display)?;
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
    let message = message(&args.words.join(" "), &style, &display.map)?;
    if message.scrolls() && style.scroll == Scroll::Auto && !playback.repeat {
        note("The text does not fit, so it scrolls past once; --loop repeats it.");
    }
    streaming::play(common, playback, display, move || {
        Ok(Box::new(message.clone()))
    })
}
