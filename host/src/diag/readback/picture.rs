//! A report as a picture of the display.

use super::{DetectedFault, DiagReport};
use crate::frame::Frame;
use chainlight_spec::map::Map;

const SOUND: [u8; 3] = [40, 40, 40];
const UNKNOWN: [u8; 3] = [128, 80, 0];

/// Each faulty LED in its own colour, or red on a single-colour display. Other pixels are amber if
/// they are on a faulty or untested lane, grey if not, and black where there is no LED.
pub fn picture(report: &DiagReport, map: &Map) -> Frame {
    let mut frame = Frame::black(map.width, map.height);
    let sound: Vec<_> = (0..map.lanes).map(|lane| report.is_sound(lane)).collect();
    for (wanted, color) in [(true, SOUND), (false, UNKNOWN)] {
        for (_, led) in map.wired().filter(|(at, _)| sound[at.lane] == wanted) {
            frame.set(led.x.into(), led.y.into(), color);
        }
    }
    let faulty = || report.faults.iter().filter_map(DetectedFault::place);
    faulty().for_each(|led| frame.set(led.x.into(), led.y.into(), [0; 3]));
    for led in faulty() {
        let channel = led.color.channels().start;
        frame.rgb[3 * (usize::from(led.y) * map.width + usize::from(led.x)) + channel] = 255;
    }
    frame
}
