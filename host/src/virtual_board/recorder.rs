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
    /// For each frame, an exposure for each of the sensor's lines, or one for them all.
    waiting: VecDeque<Vec<Exposure>>,
}

pub struct Recorder {
    queues: Vec<BoardQueue>,
    /// One for each of the sensor's lines across a line of pixels.
    canvases: Vec<Frame>,
    sink: Box<dyn Sink>,
    frames: u64,
    result: Result<(), OutputError>,
}

/// One picture, in which each line of pixels becomes that line of each of `canvases`. Pixels stay square.
pub fn interleave(canvases: &[Frame]) -> Frame {
    let (lines, first) = (canvases.len(), &canvases[0]);
    if lines == 1 {
        return first.clone();
    }
    Frame::from_fn(first.width * lines, first.height * lines, |x, y| {
        canvases[y % lines].get(x / lines, y / lines)
    })
}

impl Recorder {
    /// `boards` has the map of each, and its light at the value 255. Each pixel becomes a square of
    /// `lines` sensor lines.
    pub fn new(boards: Vec<(Arc<Map>, f64)>, lines: usize, sink: Box<dyn Sink>) -> Self {
        let (first, _) = &boards[0];
        let queue = |(map, white)| BoardQueue {
            map,
            white,
            waiting: VecDeque::new(),
        };
        Self {
            canvases: vec![Frame::black(first.width, first.height); lines],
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

    pub fn push(&mut self, board: usize, exposures: Vec<Exposure>) {
        self.queues[board].waiting.push_back(exposures);
        while self.queues.iter().all(|queue| !queue.waiting.is_empty())
            || self.queues[board].waiting.len() > MAX_LEAD
        {
            self.emit_frame();
        }
    }

    /// Makes a picture of the earliest frame that waits. False if there is none.
    fn emit_frame(&mut self) -> bool {
        let heads = self.queues.iter().filter_map(|queue| queue.waiting.front());
        let Some((at, length)) = heads.map(|head| (head[0].at, head[0].length)).min() else {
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
                .filter(|head| head[0].at <= at + length + SAME_FRAME_WINDOW)
            {
                for (exposure, canvas) in head.iter().cycle().zip(&mut self.canvases) {
                    exposure.paint(map, *white, &mut canvas.rgb);
                }
                waiting.pop_front();
            }
        }
        self.frames += 1;
        if self.result.is_ok() {
            self.result = self.sink.push(&interleave(&self.canvases), at);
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
