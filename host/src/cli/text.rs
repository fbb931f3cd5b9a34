//! `text`.

use super::{
    Usage,
    args::{Common, Text},
    job::Job,
    report::{note, warn},
};
use crate::{
    luminance::Luminance,
    text::{self, Font, Message, Scroll, Style},
};
use anyhow::Result;
use std::{io, time::Duration};

pub fn run(common: &Common, options: &Text) -> Result<()> {
    let (playback, from_stdin) = (&options.playback, options.words == ["-"]);
    if from_stdin && playback.repeat {
        return Err(Usage(
            "stdin cannot start again; leave out --loop, or give the text itself".into(),
        )
        .into());
    }
    let job = Job::new(common, playback)?;
    let (width, height) = (job.display.map.width, job.display.map.height);
    let style = Style {
        font: options
            .font
            .as_deref()
            .map(Font::open)
            .transpose()?
            .unwrap_or_default(),
        size: options.size,
        color: options.color,
        background: options.background,
        align: options.align,
        valign: options.valign,
        scroll: options.scroll,
        speed: options.speed,
        crisp: options.crisp,
    }
    .shown_by(Luminance::of(&job.display.map).as_ref());
    if from_stdin {
        let dwell = Duration::from_secs_f64(options.seconds);
        return job.run(move || {
            let lines = text::read_lines(io::stdin(), tidy);
            Ok(text::feed(
                lines,
                style.clone(),
                [width, height],
                dwell,
                |warning| warn(warning),
            ))
        });
    }
    let message = Message::new(&tidy(&options.words.join(" ")), &style, width, height)?;
    message.warnings().iter().for_each(warn);
    if message.scrolls() && style.scroll == Scroll::Auto && !playback.repeat {
        note("The text does not fit, so it scrolls past once; --loop repeats it.");
    }
    job.run(move || Ok(Box::new(message.clone())))
}

/// Drops a terminal's colour codes, and reads `\n` as a new line and `\\` as a backslash.
fn tidy(typed: &str) -> String {
    let plain = console::strip_ansi_codes(typed);
    Vec::from_iter(plain.split(r"\\").map(|part| part.replace(r"\n", "\n"))).join(r"\")
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_are_read_and_colour_codes_are_dropped() {
        assert_eq!(
            super::tidy("\x1b[1ma\x1b[0m\\nC:\\\\new\\x"),
            "a\nC:\\new\\x"
        );
    }
}
