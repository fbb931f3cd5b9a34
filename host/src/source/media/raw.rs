//! Raw RGB24 frames of the canvas size, back to back in a byte stream.

use std::io::Read;

use super::{MediaError, Source, Timed};
use crate::frame::Frame;

pub struct Raw<R> {
    input: R,
    width: usize,
    height: usize,
    started: bool,
}

impl<R> Raw<R> {
    pub fn new(input: R, width: usize, height: usize) -> Self {
        Self {
            input,
            width,
            height,
            started: false,
        }
    }
}

impl<R: Read + Send> Source for Raw<R> {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        let (width, height) = (self.width, self.height);
        let whole = width * height * 3;
        let mut rgb = Vec::with_capacity(whole);
        let mut one_frame = self.input.by_ref().take(whole as u64);
        match one_frame.read_to_end(&mut rgb).map_err(MediaError::Stdin)? {
            0 if self.started => Ok(None),
            0 => Err(MediaError::NoInput { width, height }),
            got if got < whole => Err(MediaError::ShortFrame { got, width, height }),
            _ => {
                self.started = true;
                Ok(Some(Timed {
                    frame: Frame { width, height, rgb },
                    duration: None,
                }))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_are_joined_across_reads() {
        let mut raw = Raw::new([1, 2].chain(&[3, 4, 5, 6][..]), 1, 1);
        assert_eq!(raw.next().unwrap().unwrap().frame.rgb, [1, 2, 3]);
        assert_eq!(raw.next().unwrap().unwrap().frame.rgb, [4, 5, 6]);
        assert_eq!(raw.next().unwrap(), None);
    }

    #[test]
    fn a_short_last_frame_is_reported() {
        let mut raw = Raw::new(&[0; 17][..], 2, 2);
        raw.next().unwrap();
        let message = raw.next().unwrap_err().to_string();
        assert!(
            message.contains("5 of 12 bytes") && message.contains("2x2"),
            "{message}"
        );
    }

    #[test]
    fn no_input_at_all_is_reported() {
        let result = Raw::new(std::io::empty(), 2, 2).next();
        assert!(matches!(result, Err(MediaError::NoInput { .. })));
    }
}
