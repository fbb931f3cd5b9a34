//! A source that starts again when it ends.

use crate::source::{Source, Timed, media::MediaError};
use std::time::{Duration, Instant};

/// How long a looped still lasts. It has no duration of its own, and need not be sent as fast as the link allows.
pub const LOOPED_STILL_TIME: Duration = Duration::from_millis(100);

/// How long after a pass with no frame the next begins, unless its files change sooner.
const RETRY_TIME: Duration = Duration::from_secs(5);

/// Starts a source from its beginning.
pub type Open = Box<dyn Fn() -> Result<Box<dyn Source>, MediaError> + Send>;

struct Repeat {
    open: Open,
    /// `None` after an error.
    current: Option<Box<dyn Source>>,
    opened: Instant,
    /// How many frames this pass has given, and the last that any pass has.
    frames: u64,
    last: Option<Timed>,
    still_time: Option<Duration>,
}

/// The frames of what `open` gives, for ever. One that has no duration gets `still_time`.
///
/// A pass of one frame is decoded once, and again only when its files change. While the passes have no
/// frame, the last one comes again as a still. After an error, the next call starts a new pass.
pub fn repeat(open: Open, still_time: Option<Duration>) -> Result<Box<dyn Source>, MediaError> {
    Ok(Box::new(Repeat {
        current: Some(open()?),
        open,
        opened: Instant::now(),
        frames: 0,
        last: None,
        still_time,
    }))
}

impl Repeat {
    /// Takes the next frame of this pass, and says whether there was one.
    fn advance(&mut self) -> Result<bool, MediaError> {
        let next = self.current.as_mut().map_or(Ok(None), |pass| pass.next());
        let Some(timed) = next.inspect_err(|_| self.current = None)? else {
            return Ok(false);
        };
        (self.last, self.frames) = (Some(timed), self.frames + 1);
        Ok(true)
    }

    /// Whether another pass could give more than the last frame again.
    fn needs_pass(&self) -> bool {
        let is_stale = match self.frames {
            0 => self.opened.elapsed() >= RETRY_TIME,
            frames => frames > 1,
        };
        is_stale || self.current.as_ref().is_none_or(|pass| pass.is_outdated())
    }
}

impl Source for Repeat {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        if !self.advance()? && self.needs_pass() {
            self.current = None;
            self.current = Some((self.open)()?);
            (self.opened, self.frames) = (Instant::now(), 0);
            self.advance()?;
        }
        Ok(self.last.clone().map(|timed| Timed {
            duration: (timed.duration.filter(|_| self.frames > 0)).or(self.still_time),
            ..timed
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::media::{List, testing::canvas};
    use std::{fs::File, sync::mpsc, time::SystemTime};

    #[test]
    fn a_still_is_decoded_once_and_again_only_when_its_file_changes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("still.png");
        let save = |code: u8| {
            image::GrayImage::from_pixel(1, 1, [code].into())
                .save(&path)
                .unwrap();
            let time = SystemTime::UNIX_EPOCH + Duration::from_secs(code.into());
            File::options()
                .write(true)
                .open(&path)
                .unwrap()
                .set_modified(time)
                .unwrap();
        };
        save(1);
        let (list, (opened, opens)) = (
            List::of(std::slice::from_ref(&path)).unwrap(),
            mpsc::channel(),
        );
        let open = move || {
            opened.send(()).unwrap();
            list.open(&canvas(1, 1), None)
        };
        let mut source = repeat(Box::new(open), None).unwrap();
        for code in [1, 2] {
            save(code);
            let codes = [(); 20].map(|()| source.next().unwrap().unwrap().frame.rgb[0]);
            assert_eq!((codes, opens.try_iter().count()), ([code; 20], 1));
        }
    }
}
