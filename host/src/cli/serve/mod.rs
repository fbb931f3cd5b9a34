//! `serve`.

mod inputs;

use super::{
    Usage,
    args::{Common, Serve},
    live::Changes,
    report::note,
    target::Target,
};
use crate::{
    device::Recovery,
    frame::Frame,
    interrupt,
    media::{self, Fit},
    network::{Pixels, Protocol, Receiver, Span},
    serve::{Reel, Show, Stage},
    wall::{Part, Session, Wall},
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
    let canvas = Frame::black(pixels.width, pixels.height);
    let idle = options.idle_reel(&canvas)?;
    let stage = Stage::new(receiver, canvas, options.allow.clone(), note);
    let parts = Part::all(&display)?;
    let lines = options.listen(&stage, &pixels)?;

    let (target, wires) = Target::open_all(
        common,
        common.sim.is_some(),
        &options.board,
        &display,
        &parts,
    )?;
    interrupt::catch();
    let wall = Wall::connect(wires, parts, common.baud, recovery(common, &stage))?;
    let changes = Changes::watch(&display, common);
    let mut show = Show::new(stage.clone(), Session { wall, display }, idle);
    lines.into_iter().for_each(note);
    note("Ready. Ctrl-C ends it.");
    while !interrupt::asked() && show.step()? {
        changes.apply(&mut show.session);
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

    fn idle_reel(&self, canvas: &Frame) -> Result<Option<Reel>> {
        let reel = match self.idle.to_str() {
            Some("hold") => return Ok(None),
            Some("-") => bail!(Usage(
                "stdin cannot be the idle picture; give --idle a file".into()
            )),
            Some("black") => {
                let black = canvas.clone();
                Reel::new(move || Ok(media::still(black.clone())))
            }
            _ => {
                let settings = media::Options {
                    width: canvas.width,
                    height: canvas.height,
                    fit: Fit::Contain,
                }
                .into();
                let list = media::List::of(std::slice::from_ref(&self.idle))?;
                Reel::new(move || list.open(&settings, None))
            }
        };
        Ok(Some(reel?))
    }
}
