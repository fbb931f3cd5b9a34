//! Frames as text: each character is two pixels, one above the other, in 24-bit colour.

use std::{
    fmt::Write as _,
    io::{self, Write},
    time::Duration,
};

use console::Term;

use super::{OutputError, Sink, newest::Newest};
use crate::frame::{Fit, Fitter, Frame, Geometry, Scaling};

const HIDE_CURSOR: &str = "\x1b[?25l";
const SHOW_CURSOR: &str = "\x1b[?25h";
const PLAIN: &str = "\x1b[0m";
const CLEAR_TO_LINE_END: &str = "\x1b[K";
const CLEAR_BELOW: &str = "\x1b[J";

/// Gives a terminal's rows and columns, which may change between frames.
type Measure = fn() -> (u16, u16);

struct Terminal<W: Write> {
    out: W,
    /// `None` if `out` is not a terminal.
    measure: Option<Measure>,
    /// The frame to print at the end, if `out` is not a terminal.
    last: Option<Frame>,
    /// Lines of picture above the cursor, which is hidden while there are any.
    lines_drawn: usize,
}

/// A picture on stderr: live on a terminal, and otherwise only the last frame.
pub fn terminal() -> Box<dyn Sink> {
    let term = Term::stderr();
    // On Windows, asking this also turns escape sequences on.
    term.features().colors_supported();
    let measure: Measure = || Term::stderr().size();
    let terminal = |measure| Box::new(Terminal::new(io::stderr(), measure));
    match term.is_term() {
        true => Box::new(Newest::new(terminal(Some(measure)))),
        // Nothing is drawn before the end, so nothing can be held up.
        false => terminal(None),
    }
}

impl<W: Write> Terminal<W> {
    fn new(out: W, measure: Option<Measure>) -> Self {
        Self {
            out,
            measure,
            last: None,
            lines_drawn: 0,
        }
    }

    fn print(&mut self, text: &str) -> Result<(), OutputError> {
        self.out
            .write_all(text.as_bytes())
            .and_then(|()| self.out.flush())
            .map_err(OutputError::Terminal)
    }
}

impl<W: Write + Send> Sink for Terminal<W> {
    fn push(&mut self, frame: &Frame, _at: Duration) -> Result<(), OutputError> {
        let Some(measure) = self.measure else {
            self.last = Some(frame.clone());
            return Ok(());
        };
        let frame = shrink(frame, measure());
        let start = match self.lines_drawn {
            0 => HIDE_CURSOR.into(),
            lines => format!("\x1b[{lines}A"),
        };
        self.lines_drawn = frame.height.div_ceil(2);
        let picture = render(&frame, CLEAR_TO_LINE_END);
        self.print(&format!("{start}\r{picture}{CLEAR_BELOW}"))
    }

    fn finish(mut self: Box<Self>, _end: Duration) -> Result<(), OutputError> {
        match self.last.take() {
            Some(frame) => self.print(&render(&frame, "")),
            None => Ok(()),
        }
    }
}

impl<W: Write> Drop for Terminal<W> {
    fn drop(&mut self) {
        if self.lines_drawn > 0 {
            // A terminal that has gone has no cursor to restore.
            let _ = self.print(&format!("{PLAIN}{SHOW_CURSOR}"));
        }
    }
}

/// Leaves a line for the cursor, and the last column, where terminals differ in how they wrap.
fn shrink(frame: &Frame, (rows, columns): (u16, u16)) -> Frame {
    let room = |cells: u16| f64::from(cells.saturating_sub(1).max(1));
    let zoom = (room(columns) / frame.width as f64).min(2.0 * room(rows) / frame.height as f64);
    if zoom >= 1.0 {
        return frame.clone();
    }
    let [width, height] =
        [frame.width, frame.height].map(|side| ((side as f64 * zoom).round() as usize).max(1));
    let fit = Fit::Stretch;
    Fitter::new(Geometry { width, height, fit }, Scaling::Smooth, [0; 3])
        .rgb(&frame.rgb, frame.width)
}

fn render(frame: &Frame, line_end: &str) -> String {
    let mut text = String::new();
    for y in (0..frame.height).step_by(2) {
        let mut pen = None;
        for x in 0..frame.width {
            let upper = frame.get(x, y);
            let lower = (y + 1 < frame.height).then(|| frame.get(x, y + 1));
            if pen.replace((upper, lower)) != Some((upper, lower)) {
                for (layer, color) in [(38, Some(upper)), (48, lower)] {
                    if let Some([r, g, b]) = color {
                        write!(text, "\x1b[{layer};2;{r};{g};{b}m")
                            .expect("a String takes any text");
                    }
                }
            }
            text.push('▀');
        }
        text.extend([PLAIN, line_end, "\n"]);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(frames: &[Frame], measure: Option<Measure>, finish: bool) -> String {
        let mut out = Vec::new();
        let mut terminal = Box::new(Terminal::new(&mut out, measure));
        for frame in frames {
            terminal.push(frame, Duration::ZERO).unwrap();
        }
        if finish {
            terminal.finish(Duration::ZERO).unwrap();
        } else {
            drop(terminal);
        }
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_pipe_gets_only_the_last_frame_and_no_cursor_movement() {
        let frames = [
            Frame::black(1, 3),
            Frame::from_fn(1, 3, |_, y| [y as u8, 8, 9]),
        ];
        assert_eq!(
            shown(&frames, None, true),
            "\x1b[38;2;0;8;9m\x1b[48;2;1;8;9m▀\x1b[0m\n\x1b[38;2;2;8;9m▀\x1b[0m\n"
        );
    }

    #[test]
    fn a_terminal_is_redrawn_in_place() {
        let text = shown(&vec![Frame::black(4, 6); 3], Some(|| (24, 80)), true);
        assert_eq!(text.matches('\n').count(), 9);
        assert_eq!(text.matches("\x1b[3A").count(), 2);
    }

    #[test]
    fn the_cursor_comes_back_on_finish_and_on_drop() {
        for finish in [true, false] {
            let text = shown(&[Frame::black(4, 4)], Some(|| (24, 80)), finish);
            assert!(
                text.starts_with(HIDE_CURSOR) && text.ends_with(SHOW_CURSOR),
                "{text:?}"
            );
        }
    }

    #[test]
    fn a_large_frame_shrinks_to_fit_and_keeps_its_shape() {
        let size = |terminal| {
            let frame = shrink(&Frame::black(128, 64), terminal);
            (frame.width, frame.height)
        };
        assert_eq!(size((50, 65)), (64, 32));
        assert_eq!(size((9, 200)), (32, 16));
        assert_eq!(size((50, 200)), (128, 64));
        assert_eq!(size((0, 0)), (1, 1));
    }
}
