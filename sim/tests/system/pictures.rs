//! The example displays, against wiring and a transfer curve that are written out here.

use super::{rises, shift_khz};
use chainlight::testing::{self, Frame, Rig};
use chainlight_sim::board::Exposure;

/// IEC 61966-2-1.
pub fn srgb(code: u8) -> f64 {
    match f64::from(code) / 255.0 {
        value if value <= 0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    }
}

/// Each LED is within 1 % of its sRGB value plus 0.002 of full, which is the brightest LED's light.
/// `led` gives the x, y and colour of each output in wire order.
#[track_caller]
fn assert_faithful(exposure: &Exposure, frame: &Frame, led: impl Fn(usize) -> [usize; 3]) {
    assert!(exposure.whole && frame.rgb.contains(&255));
    assert_eq!(exposure.light.len(), frame.rgb.len());
    let full = exposure.light.iter().copied().fold(0.0, f64::max);
    assert!(full > 0.5, "full light is only {full}");
    for (output, light) in exposure.light.iter().enumerate() {
        let [x, y, color] = led(output);
        let found = light / full;
        let wanted = srgb(frame.get(x, y)[color]);
        assert!(
            (found - wanted).abs() <= 0.01 * wanted + 0.002,
            "colour {color} at ({x}, {y}) gives {found}, not {wanted}"
        );
    }
}

fn static_led(output: usize, lanes: usize) -> [usize; 3] {
    let position = output / lanes;
    let lane = output % lanes;
    let pixel = position / 3;
    [pixel % 64, 2 * lane + pixel / 64, position % 3]
}

/// Shows a random picture on a static example's panel, and gives the shift clock in kHz.
fn drive_static(mut rig: Rig) -> u64 {
    let frame = testing::noise(&rig.display, 1);
    let lanes = rig.display.map.height / 2;
    assert_faithful(&rig.show(&frame), &frame, |output| {
        static_led(output, lanes)
    });

    let pins = rig.pins(rig.period());
    for lane in 0..16 {
        let edges = rises(&pins, |pins| pins.sdi >> lane & 1 == 1);
        assert!(edges.len() > 100, "lane {lane} carries no picture");
    }
    for group in 0..4 {
        let pulses = rises(&pins, |pins| pins.lit >> group & 1 == 1);
        assert!(pulses.len() >= 15, "group {group} misses planes");
    }
    assert!(pins.iter().any(|pins| pins.le));
    assert!(pins.iter().all(|pins| !pins.le || pins.lit == 0));
    assert!(pins.iter().any(|pins| pins.clk && pins.lit != 0));

    let figures = rig.figures();
    assert!(figures.full_depth_hz >= 60.0, "{figures:?}");
    assert_eq!(rig.violations(), []);
    shift_khz(&rig, &pins)
}

#[test]
fn the_static_example_shows_a_random_picture_on_16_lanes_at_24_75_mhz() {
    let rig = Rig::new(testing::example("static-64x32", ""));
    assert_eq!(drive_static(rig), 24_750);
}

#[test]
fn the_large_static_example_shows_one_on_32_lanes_at_24_75_mhz() {
    let rig = Rig::new(testing::example("static-64x64", ""));
    assert_eq!(rig.display.map.lanes, 32);
    assert_eq!(drive_static(rig), 24_750);
}

#[test]
fn a_core_at_50_mhz_shifts_at_25_mhz_with_no_violation() {
    for name in ["static-64x32", "static-64x64"] {
        let mut display = testing::example(name, "");
        display.board.core_hz = 50_000_000;
        assert_eq!(drive_static(Rig::new(display)), 25_000, "{name}");
    }
}

#[test]
fn the_hub75_examples_show_a_random_picture_on_each_kind_of_port() {
    for (name, keys) in [
        ("hub75-64x64", ""),
        ("hub75-64x64", "board.layout=hub75s"),
        ("hub75-128x64", "board.layout=hub75sx2"),
        ("hub75-128x128", ""),
    ] {
        let mut rig = Rig::new(testing::example(name, keys));
        let frame = testing::noise(&rig.display, 2);
        let exposure = rig.show(&frame);
        let lanes = 6 * frame.width / 64 * frame.height / 64;
        assert_faithful(&exposure, &frame, |output| {
            let row = output / (64 * lanes);
            let position = output / lanes % 64;
            let (port, lane) = (output % lanes / 6, output % 6);
            let (left, top) = (64 * (port % 2), 64 * (port / 2));
            [left + position, top + row + 32 * (lane / 3), lane % 3]
        });
        assert!(exposure.whole && rig.period().as_secs_f64() <= 1.0 / 60.0);
        assert_eq!(rig.violations(), [], "{name} {keys}");
        if keys.is_empty() {
            assert_eq!(shift_khz(&rig, &rig.pins(rig.period() / 100)), 24_750);
        }
    }
}

#[test]
fn half_brightness_gives_half_the_light() {
    let [full, half] = ["", "color.brightness=0.5"].map(|overrides| {
        let mut rig = Rig::new(testing::display(testing::SMALL_HUB75, overrides));
        rig.show(&Frame::from_fn(16, 8, |_, _| [255; 3])).light[0]
    });
    assert!((half / full - 0.5).abs() < 0.005, "{half} of {full}");
}

#[test]
fn a_single_colour_display_shows_luminance() {
    let overrides = "panel.colors=single timing.planes=12";
    let mut rig = Rig::new(testing::display(testing::SMALL_HUB75, overrides));
    let colors = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3]];
    let exposure = rig.show(&Frame::from_fn(16, 8, |x, _| colors[x % 4]));
    for (x, wanted) in [0.2126, 0.7152, 0.0722, 1.0].into_iter().enumerate() {
        let found = srgb(rig.picture(&exposure).get(x, 5)[0]);
        assert!((found - wanted).abs() < 0.01, "{found}, not {wanted}");
    }
}
