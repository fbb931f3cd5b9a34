//! `serve`.

mod inputs;

use super::{
    Usage,
    args::{Common, Serve},
    check::flicker,
    live::Changes,
    report::{note, warn},
    target::Target,
};
use crate::{
    device::Recovery,
    frame::Frame,
    interrupt,
    media::{self, Fit},
    network::{Pixels, Protocol, Receiver, Span},
    serve::{Reel, Show, Stage},
    wall::{Part, Session},
};
use anyhow::{Result, bail};
use std::{sync::Arc, time::Duration};

pub fn run(common: &Common, options: &Serve) -> Result<()> {
    let display = common.display()?;
    let pixels = Pixels {
        width: display.map.width,
        height: display.map.height,
        order: options.pixel_order,
        corner: options.corner,
        colors: options.color_order,
    };
    let [sacn, artnet] =
        [Protocol::Sacn, Protocol::Artnet].map(|protocol| options.span(protocol, &pixels));
    let mut receiver = Receiver::new(pixels, sacn, artnet);
    receiver.limit = options.frames.unwrap_or(u64::MAX);
    let stage = Stage::new(receiver, &display, options.allow.clone(), note);
    let idle = options.idle_reel(&stage, &pixels)?;
    let parts = Part::all(&display)?;
    flicker(&parts).into_iter().for_each(warn);
    let mut lines = options.listen(&stage, &pixels)?;

    let on_wait = |cause: &str| {
        stage.lock().status.waiting = Some(cause.into());
        lines.drain(..).for_each(note);
    };
    let (simulate, recovery) = (common.sim.is_some(), || recovery(common, &stage));
    let (target, wall) = Target::connect(
        common,
        simulate,
        &options.board,
        (&display, &parts),
        recovery,
        on_wait,
    )?;
    drop(parts);
    stage.lock().status.waiting = None;
    let changes = Changes::watch(&display, common);
    let mut show = Show::new(stage.clone(), Session { wall, display }, idle);
    lines.into_iter().for_each(note);
    note("Ready. Ctrl-C ends it.");
    while !interrupt::asked() && show.step()? {
        if changes.apply(&mut show.session) {
            stage.lock().describe(&show.session.display);
        }
    }
    let finished = show.end().wall.finish();
    target.finish(Duration::ZERO)?;
    finished?;

    let status = stage.lock().status.clone();
    let reasons = status.ignored.iter().filter(|(_, count)| **count > 0);
    let reasons = String::from_iter(
        reasons
            .map(|(reason, count)| format!("\nIgnored as {}: {count}", reason.replace('_', " "))),
    );
    common.print(
        &status,
        format_args!(
            "Frames: {}, of which {} dropped\nPackets: {}{reasons}",
            status.frames, status.dropped, status.packets
        ),
    )
}

/// As for any verb, and it keeps the page's list of absent boards.
fn recovery(common: &Common, stage: &Arc<Stage>) -> Recovery {
    let (mut usual, stage) = (common.recovery(), stage.clone());
    Recovery {
        notify: Box::new(move |port, cause| {
            (usual.notify)(port, cause);
            let absent = &mut stage.lock().status.absent;
            // A board may come back under another name.
            let back = absent.iter().position(|name| name == port).unwrap_or(0);
            match cause {
                Some(_) => absent.push(port.into()),
                None if back < absent.len() => drop(absent.remove(back)),
                None => {}
            }
        }),
        ..usual
    }
}

impl Serve {
    fn span(&self, protocol: Protocol, pixels: &Pixels) -> Span {
        Span {
            first: self
                .universe
                .unwrap_or(u16::from(protocol == Protocol::Sacn)),
            size: self.universe_size,
            channels: pixels.channels(),
        }
    }

    fn idle_reel(&self, stage: &Arc<Stage>, canvas: &Pixels) -> Result<Option<Reel>> {
        let reel = match self.idle.to_str() {
            Some("hold") => return Ok(None),
            Some("-") => bail!(Usage(
                "stdin cannot be the idle picture; give --idle a file".into()
            )),
            Some("black") => {
                let black = Frame::black(canvas.width, canvas.height);
                stage.reel(move || Ok(media::still(black.clone())))
            }
            _ => {
                let settings = media::Options {
                    width: canvas.width,
                    height: canvas.height,
                    fit: Fit::Contain,
                }
                .into();
                let notes = stage.clone();
                let on_skip = move |error: &_| notes.note_once(format!("Skipping a file: {error}"));
                let list = media::List::skipping(std::slice::from_ref(&self.idle), on_skip)?;
                stage.reel(move || list.open(&settings, None))
            }
        };
        Ok(Some(reel?))
    }
}
