//! What the subcommands that show frames have in common: connecting, progress and the closing report.

use super::{
    interrupt,
    options::{Common, PlaybackOptions},
};
use crate::{
    config::{ConfigWatcher, Part, flicker},
    device::Screen,
    output::console::{Progress, note, warn},
    playback::{
        self, Reloading,
        player::{self, PlayOptions, PlayStats},
    },
    source::{Source, media::MediaError},
    virtual_board::VirtualDisplay,
    wall::Session,
};
use anyhow::Result;
use chainlight_spec::display::Display;
use serde_json::json;
use std::time::Duration;

pub fn note_waiting(cause: &str) {
    note(format_args!("Waiting for the board: {cause}"));
}

/// Plans the boards of `display`, with a note on what its settings cost.
pub fn plan(display: &Display) -> Result<Vec<Part>> {
    let parts = Part::all(display)?;
    if let Some(cost) = parts[0].plan.cost_of_refresh(display) {
        note(cost);
    }
    if let Some(warning) = flicker(&parts) {
        warn(warning);
    }
    Ok(parts)
}

/// Plays what `open` gives on the boards of `display`.
pub fn play(
    common: &Common,
    options: &PlaybackOptions,
    display: Display,
    open: impl Fn() -> Result<Box<dyn Source>, MediaError> + Send + 'static,
) -> Result<()> {
    let watcher = ConfigWatcher::new(common.origin(), &display);
    let parts = plan(&display)?;
    let source = if options.repeat {
        playback::repeat(Box::new(open), Some(playback::LOOPED_STILL_TIME))?
    } else {
        open()?
    };
    interrupt::catch();
    let opener = common.opener(&options.board, &display)?;
    let (mut wall, simulation) =
        opener.wait_for_wall(&parts, || common.recovery(), note_waiting)?;
    wall.set_tolerance(options.quality.tolerance);
    let is_virtual = simulation.0.is_some();
    let draws = (simulation.0.as_ref()).is_some_and(VirtualDisplay::draws_in_terminal);
    let is_preview = (simulation.0.as_ref()).is_some_and(VirtualDisplay::keeps_real_time);
    let mut progress = (!draws).then(|| Progress::new("Playing"));
    let mut screen = Reloading {
        watcher,
        session: Session::new(wall, display, parts),
    };

    let start = screen.now();
    let total = source.frames_hint().into_iter().chain(options.frames).min();
    let options = PlayOptions {
        pace: options.fps.unwrap_or_default(),
        frames: options.frames,
        // The virtual board's output files record the last frame's duration, so a slow engine skips it.
        waits_for_last: !is_virtual || is_preview,
        simulates_waits: is_preview,
        cancelled: interrupt::CTRL_C,
    };
    let stats = player::play(source, &mut screen, options, &mut |stats| {
        if let Some(progress) = &mut progress {
            progress.count("Frame", stats.frames + stats.dropped, total);
        }
    })?;
    if let Some(progress) = &mut progress {
        progress.update("Finishing");
    }
    let finished = screen.session.wall.finish();
    simulation.finish(start + Duration::from_secs_f64(stats.seconds))?;
    finished?;
    drop(progress);
    print(common, stats, is_virtual)
}

fn print(common: &Common, stats: PlayStats, is_virtual: bool) -> Result<()> {
    let PlayStats {
        frames,
        dropped,
        bytes,
        fps,
        seconds,
    } = stats;
    let noun = if frames == 1 { "frame" } else { "frames" };
    let clock = if is_virtual { " of board time" } else { "" };
    let mut value = json!(stats);
    value["board_time"] = is_virtual.into();
    common.print(&value, format_args!("{frames} {noun} in {seconds:.3} s{clock} ({fps:.1} a second), {dropped} dropped, {bytes} bytes"))
}
