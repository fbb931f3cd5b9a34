//! What a camera sees of a rig's pins.

use super::{Frame, Rig, Screen, or_panic};
use crate::virtual_board::recorder::interleave;
use chainlight_sim::{
    board::VirtualBoard,
    figures::{camera_error, unrounded_code},
};
use chainlight_spec::{camera::Shutter, display::Display, plan::table_of};
use std::{sync::mpsc::channel, time::Duration};

/// A frame whose LEDs count through all 256 values in wire order, so that a long row has each of them.
pub fn ramp_on_each_row(display: &Display) -> Frame {
    let map = &display.map;
    let mut frame = Frame::black(map.width, map.height);
    for (count, (_, led)) in map.wired().enumerate() {
        let pixel = usize::from(led.y) * map.width + usize::from(led.x);
        frame.rgb[3 * pixel..][led.color.channels()].fill(count as u8);
    }
    frame
}

impl Rig {
    /// Each output's code in `frame`, in wire order.
    fn codes(&self, frame: &Frame) -> Vec<u8> {
        let leds = self.display.map.leds.iter();
        leds.map(|led| {
            led.map_or(0, |led| {
                frame.get(led.x.into(), led.y.into())[usize::from(table_of(led.color))]
            })
        })
        .collect()
    }

    /// The camera error of `frame` over `exposures`, in seconds. [`Rig::figures`] must have recorded it.
    #[track_caller]
    pub fn camera_error(&self, frame: &Frame, exposures: &[f64]) -> f64 {
        let board = self.board();
        or_panic(camera_error(
            board.panel.recording(),
            &self.codes(frame),
            exposures,
        ))
    }

    /// Plays `frames`, and gives the RMS difference, in codes, between each LED's code and its light from that
    /// frame's first latch to the next frame's. The first frame only starts the display, and the last only
    /// ends the one before.
    #[track_caller]
    pub fn frame_error(&mut self, frames: &[Frame], fps: u32) -> f64 {
        self.show(&frames[0]);
        self.board().panel.record(true);
        let start = self.board().now();
        for (number, frame) in (0..).zip(&frames[1..]) {
            or_panic(self.device.idle(start + Duration::from_secs(number) / fps));
            or_panic(self.device.show(frame));
        }
        let exposures = self.exposures();
        assert_eq!(exposures.len(), frames.len() - 1);
        let (map, mut board) = (&self.display.map, self.board());
        board.panel.record(false);
        let mut squares = Vec::new();
        for (frame, pair) in frames[1..].iter().zip(exposures.windows(2)) {
            let [from, to] = [0, 1].map(|end| pair[end].at.as_nanos() as u64);
            let light = board
                .panel
                .recording()
                .light_between(1000 * from, 1000 * to);
            let full = self.plan.white * (to - from) as f64 / map.rows as f64;
            let codes = self.codes(frame);
            squares.extend(map.wired().map(|(output, _)| {
                let index = map.index(output);
                (unrounded_code(light[index] / full) - f64::from(codes[index])).powi(2)
            }));
        }
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    }

    /// Shows `frame`, and gives what `--shutter` with that `--scale` would save.
    #[track_caller]
    pub fn photograph(&mut self, frame: &Frame, shutter: Shutter, scale: usize) -> Frame {
        let (sender, photographs) = channel();
        let (map, exposure) = (
            self.display.map.clone(),
            Duration::from_secs_f64(shutter.seconds()),
        );
        let take = move |lines| drop(sender.send(lines));
        self.board()
            .on_photograph(map.into(), exposure, scale, take);
        self.show(frame);
        let lines = or_panic(photographs.try_recv());
        interleave(
            &lines
                .iter()
                .map(|line| self.picture(line))
                .collect::<Vec<_>>(),
        )
    }
}

/// Frame `number` of a slow dark fade: each LED moves by one code a frame, up and down between 0 and 32.
pub fn dark_fade(display: &Display, number: usize) -> Frame {
    let mut frame = super::ramp(display);
    for code in &mut frame.rgb {
        *code = ((usize::from(*code) + number) % 64).abs_diff(32) as u8;
    }
    frame
}
