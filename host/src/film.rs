//! Turns the exposures of a display's virtual boards into pictures of the whole canvas.

use crate::{
    frame::Frame,
    output::{OutputError, Sink},
};
use chainlight_sim::board::Exposure;
use chainlight_spec::map::Map;
use std::{collections::VecDeque, time::Duration};

/// Exposures that begin within this and their own length of each other are of one frame.
const TOGETHER: Duration = Duration::from_millis(2);

/// When one board is this many frames ahead, the others are taken to show no more.
const LONGEST_LEAD: usize = 4;

struct Reel {
    map: Map,
    /// The light of code 255.
    white: f64,
    waiting: VecDeque<Exposure>,
}

pub struct Film {
    reels: Vec<Reel>,
    canvas: Frame,
    sink: Box<dyn Sink>,
    frames: u64,
    result: Result<(), OutputError>,
}

impl Film {
    /// `boards` has the map of each, and its light at code 255.
    pub fn new(boards: Vec<(Map, f64)>, sink: Box<dyn Sink>) -> Self {
        let (first, _) = &boards[0];
        let reel = |(map, white)| Reel {
            map,
            white,
            waiting: VecDeque::new(),
        };
        Self {
            canvas: Frame::black(first.width, first.height),
            reels: boards.into_iter().map(reel).collect(),
            sink,
            frames: 0,
            result: Ok(()),
        }
    }

    /// How many pictures it has made.
    #[cfg(unix)]
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Whether no board has given any light.
    pub fn is_blank(&self) -> bool {
        self.frames == 0 && self.reels.iter().all(|reel| reel.waiting.is_empty())
    }

    pub fn take(&mut self, board: usize, exposure: Exposure) {
        self.reels[board].waiting.push_back(exposure);
        while self.reels.iter().all(|reel| !reel.waiting.is_empty())
            || self.reels[board].waiting.len() > LONGEST_LEAD
        {
            self.develop();
        }
    }

    /// Makes a picture of the earliest frame that waits. False if there is none.
    fn develop(&mut self) -> bool {
        let heads = self.reels.iter().filter_map(|reel| reel.waiting.front());
        let Some((at, length)) = heads.map(|head| (head.at, head.length)).min() else {
            return false;
        };
        for Reel {
            map,
            white,
            waiting,
        } in &mut self.reels
        {
            if let Some(head) = waiting
                .front()
                .filter(|head| head.at <= at + length + TOGETHER)
            {
                head.paint(map, *white, &mut self.canvas.rgb);
                waiting.pop_front();
            }
        }
        self.frames += 1;
        if self.result.is_ok() {
            self.result = self.sink.push(&self.canvas, at);
        }
        true
    }

    /// `end` is when the last frame's time is over.
    pub fn finish(mut self, end: Duration) -> Result<(), OutputError> {
        while self.develop() {}
        self.result?;
        self.sink.finish(end)
    }
}
