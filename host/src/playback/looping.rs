//! A source that starts again when it ends.

use crate::source::{Source, Timed, media::MediaError};
use std::time::Duration;

/// How long a looped still lasts. It has no duration of its own, and need not be sent as fast as the link allows.
pub const LOOPED_STILL_TIME: Duration = Duration::from_millis(100);

/// Starts a source from its beginning.
pub type Open = Box<dyn Fn() -> Result<Box<dyn Source>, MediaError> + Send>;

struct Repeat {
    open: Open,
    /// `None` after an error.
    current: Option<Box<dyn Source>>,
    /// Whether this pass has given a frame, and that frame while it is the only one.
    started: bool,
    only: Option<Timed>,
    still_time: Option<Duration>,
}

/// The frames of what `open` gives, for ever. One that has no duration gets `still_time`.
///
/// A pass of one frame is decoded once, and again only when its file changes. After an error, the
/// next call starts a new pass.
pub fn repeat(open: Open, still_time: Option<Duration>) -> Result<Box<dyn Source>, MediaError> {
    Ok(Box::new(Repeat {
        current: Some(open()?),
        open,
        started: false,
        only: None,
        still_time,
    }))
}

impl Repeat {
    /// The next frame of this pass, or its only one again.
    fn go_on(&mut self) -> Result<Option<Timed>, MediaError> {
        let Some(mut current) = self.current.take() else {
            return Ok(None);
        };
        let next = match current.next()? {
            Some(timed) => {
                self.only = (!self.started).then(|| timed.clone());
                self.started = true;
                Some(timed)
            }
            None => self.only.clone().filter(|_| !current.is_outdated()),
        };
        self.current = next.is_some().then_some(current);
        Ok(next)
    }
}

impl Source for Repeat {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let mut next = self.go_on()?;
        if next.is_none() {
            self.started = false;
            self.only = None;
            self.current = Some((self.open)()?);
            next = self.go_on()?;
        }
        Ok(next.map(|timed| Timed {
            duration: timed.duration.or(self.still_time),
            ..timed
        }))
    }

    fn frames_hint(&self) -> Option<u64> {
        None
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
