//! Shows for the flash, from frames in memory.

use super::{
    EncodedShow, Frame, MediaError, Part, Source, StoreError, StoreOptions, Timed, or_panic,
};
use chainlight_spec::display::Display;
use std::time::Duration;

struct Clip<I> {
    frames: I,
    time: Duration,
}

impl<I: Iterator<Item = Frame> + Send> Source for Clip<I> {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let duration = Some(self.time);
        Ok(self.frames.next().map(|frame| Timed { frame, duration }))
    }
}

/// A source in which each of `frames` lasts for `time`.
pub fn clip(frames: Vec<Frame>, time: Duration) -> Box<dyn Source> {
    let frames = frames.into_iter();
    Box::new(Clip { frames, time })
}

/// The show of `source` for the boards of `display`, under the name "test".
pub fn encode_show(
    display: &Display,
    source: Box<dyn Source>,
    options: StoreOptions,
) -> Result<EncodedShow, StoreError> {
    let parts = or_panic(Part::all(display));
    crate::store::encode(source, "test", &parts, options, &mut |_| ())
}
