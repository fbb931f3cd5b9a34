//! Turns the exposures of a display's virtual boards into pictures of the whole canvas.

use crate::{
    frame::Frame,
    output::{OutputError, Sink},
};
use chainlight_sim::board::Exposure;
use chainlight_spec::map::Map;
use std::{collections::VecDeque, sync::Arc, time::Duration};

/// Exposures that begin within this and their own length of each other are of one frame.
const SAME_FRAME_WINDOW: Duration = Duration::from_millis(2);

/// When one board is this many frames ahead, the others are taken to show no more.
const MAX_LEAD: usize = 4;

struct BoardQueue {
    map: Arc<Map>,
    /// The light of the 8-bit value 255.
    white: f64,
    waiting: VecDeque<Exposure>,
}

pub struct Recorder {
    queues: Vec<BoardQueue>,
    canvas: Frame,
    sink: Box<dyn Sink>,
    frames: u64,
    result: Result<(), OutputError>,
}

impl Recorder {
    /// `boards` has the map of each, and its light at the value 255.
    pub fn new(boards: Vec<(Arc<Map>, f64)>, sink: Box<dyn Sink>) -> Self {
        let (first, _) = &boards[0];
        let queue = |(map, white)| BoardQueue {
            map,
            white,
            waiting: VecDeque::new(),
        };
        Self {
            canvas: Frame::black(first.width, first.height),
            queues: boards.into_iter().map(queue).collect(),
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
        self.frames == 0 && self.queues.iter().all(|queue| queue.waiting.is_empty())
    }

    pub fn push(&mut self, board: usize, exposure: Exposure) {
        self.queues[board].waiting.push_back(exposure);
        while self.queues.iter().all(|queue| !queue.waiting.is_empty())
            || self.queues[board].waiting.len() > MAX_LEAD
        {
            self.emit_frame();
        }
    }

    /// Makes a picture of the earliest frame that waits. False if there is none.
    fn emit_frame(&mut self) -> bool {
        let heads = self.queues.iter().filter_map(|queue| queue.waiting.front());
        let Some((at, length)) = heads.map(|head| (head.at, head.length)).min() else {
            return false;
        };
        for BoardQueue {
            map,
            white,
            waiting,
        } in &mut self.queues
        {
            if let Some(head) = waiting
                .front()
                .filter(|head| head.at <= at + length + SAME_FRAME_WINDOW)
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
        while self.emit_frame() {}
        self.result?;
        self.sink.finish(end)
    }
}
