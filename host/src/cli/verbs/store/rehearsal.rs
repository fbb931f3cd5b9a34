//! `store`: plays a show on the preview, before anything is written.

use crate::{
    config::Part,
    link::{Channel, ShowState},
    output::console::Progress,
    store::EncodedShow,
    virtual_board::{Engine, Setup, VirtualDisplay},
};
use anyhow::{Result, anyhow, ensure};

/// Fails unless boards with `show` in their flash play every frame of it, and come round to its start.
pub fn rehearse(show: &EncodedShow, parts: &[Part]) -> Result<()> {
    play(show, parts).map_err(|error| {
        anyhow!(
            "nothing was stored, since the show does not play on the preview: {error}. This is a fault in \
             chainlight; report it with the display file and `chainlight doctor --json`"
        )
    })
}

fn play(show: &EncodedShow, parts: &[Part]) -> Result<()> {
    let setup = Setup {
        engine: Some(Engine::Preview),
        flash: show.images(),
        is_hurried: true,
        ..Setup::default()
    };
    let display = VirtualDisplay::start(&setup, parts, Default::default())?;
    let frames = show.frames_to_loop();
    let swaps = show.swaps_for(frames);
    let mut progress = Progress::new("Trying the show");
    let mut report = |swap| progress.count("Trying frame", swap, Some(swaps[0]));
    display.play_stored(&swaps, show.time_of(frames), &mut report)?;
    for wire in display.wires() {
        let mut channel = Channel::new(wire, Default::default());
        let identity = channel.identify()?;
        let stored = channel.stored_show(identity)?;
        let is_sound = stored.is_some_and(|it| it.state == ShowState::Playing && !it.damaged);
        ensure!(
            is_sound,
            "the board does not report it as playing and whole"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, SMALL_HUB75};
    use std::time::Duration;

    #[test]
    fn a_show_passes_however_long_its_stills_and_fails_with_any_packet_of_its_pass_spoilt() {
        let display = testing::display(SMALL_HUB75, "");
        let parts = Part::all(&display).unwrap();
        let encode = |seconds| {
            let frames = Vec::from_iter((0..8).map(|seed| testing::noise(&display, seed)));
            let clip = testing::clip(frames, Duration::from_secs(seconds));
            testing::encode_show(&display, clip, Default::default()).unwrap()
        };
        rehearse(&encode(3600), &parts).unwrap();
        for share in [0.1, 0.3, 0.5] {
            let mut show = encode(1);
            let bytes = &mut show.boards[0].bytes;
            let at = (share * bytes.len() as f64) as usize;
            bytes[at..at + 40].fill(1);
            let error = rehearse(&show, &parts).unwrap_err().to_string();
            assert!(error.contains("nothing was stored"), "{error}");
        }
    }
}
