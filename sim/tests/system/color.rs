use chainlight::testing::{self, Frame, Rig, SMALL_HUB75, SMALL_STATIC, Screen};
use chainlight_sim::board::{Exposure, VirtualBoard};
use chainlight_spec::{correction::Correction, map::Color, plan::Plan};
use std::time::Duration;

fn grey(rig: &Rig, code: u8) -> Frame {
    let mut frame = testing::noise(&rig.display, 0);
    frame.rgb.fill(code);
    frame
}

/// The LEDs' mean current, from their light.
fn amps(rig: &Rig, exposure: &Exposure) -> f64 {
    let map = &rig.display.map;
    let lit: f64 = map
        .wired()
        .map(|(output, _)| exposure.light[map.index(output)])
        .sum();
    lit * rig.display.driver.power_on_milliamps() / 1e3 / map.rows as f64
}

#[test]
fn balance_curve_and_correction_multiply_an_leds_light() {
    let curves = [
        ("srgb", 0.5271),
        ("linear", 0.7529),
        ("2.0", 0.5669),
        ("cie1931", 0.4875),
    ];
    for (curve, at_192) in curves {
        let settings =
            format!("timing.planes=10 color.curve={curve} color.green=0.8 color.blue=0.5");
        let mut display = testing::display(SMALL_HUB75, &settings);
        let csv = "x,y,color,factor\n3,5,r,0.5\n4,0,,0.25\n";
        display.color.correction = Some(Correction::from_csv(csv, 16, 8).unwrap());
        let mut rig = Rig::new(display);
        let exposure = rig.show(&grey(&rig, 192));
        for (output, led) in rig.display.map.wired() {
            let balance = [1.0, 0.8, 0.5][led.color as usize];
            let own = match (led.x, led.y, led.color) {
                (3, 5, Color::Red) => 0.5,
                (4, 0, _) => 0.25,
                _ => 1.0,
            };
            let light = exposure.light[rig.display.map.index(output)] / rig.plan.white;
            let wanted = at_192 * balance * own;
            assert!(
                (light - wanted).abs() < 0.012 * wanted + 0.001,
                "{curve} {led:?}: {light}"
            );
        }
    }
}

#[test]
fn white_never_browns_out_the_supply_even_as_the_first_frame() {
    for (text, settings) in [(SMALL_STATIC, "power.stagger=spread"), (SMALL_HUB75, "")] {
        for codes in [&[255, 0, 255][..], &[0, 255]] {
            let mut rig = Rig::new(testing::display(
                text,
                &format!("power.limit_amps=0.6 {settings}"),
            ));
            for &code in codes {
                let exposure = rig.show(&grey(&rig, code));
                let amps = amps(&rig, &exposure);
                assert!(amps <= 0.6 && (code == 0 || amps > 0.57), "{amps} A");
            }
            assert_eq!(rig.violations(), []);
        }
    }
}

#[test]
fn no_moment_of_a_cut_to_white_has_the_old_brightness() {
    let mut rig = Rig::new(testing::display(SMALL_STATIC, "power.limit_amps=0.6"));
    rig.show(&grey(&rig, 0));
    rig.device.show(&grey(&rig, 255)).unwrap();
    let slices = (0..80).map(|_| {
        let exposure = rig.board().expose(Duration::from_micros(250));
        amps(&rig, &exposure)
    });
    let most = slices.fold(0.0, f64::max);
    // Unlimited, white is 7.5 A.
    assert!((0.5..0.8).contains(&most), "{most} A");
}

#[test]
fn a_change_of_colour_settings_is_never_dark_or_brighter_than_either() {
    let mut rig = Rig::new(testing::display(SMALL_HUB75, ""));
    let first = rig.show(&grey(&rig, 255));
    let mut before = amps(&rig, &first);
    for settings in [
        "color.brightness=0.5",
        "color.brightness=0.8 color.red=0.5",
        "color.curve=linear",
    ] {
        let display = testing::display(SMALL_HUB75, settings);
        rig.device
            .retune(display.clone(), Plan::new(&display).unwrap());
        rig.device.idle(Duration::ZERO).unwrap();
        let seen: Vec<_> = (0..14)
            .map(|_| {
                let exposure = rig.board().expose(Duration::from_millis(1));
                amps(&rig, &exposure)
            })
            .collect();
        let after = seen[13];
        assert!((after / before - 1.0).abs() > 0.1, "{settings} did nothing");
        let bounds = 0.9 * before.min(after)..1.1 * before.max(after);
        assert!(
            seen.iter().all(|amps| bounds.contains(amps)),
            "{settings}: {seen:?}"
        );
        before = after;
    }
    assert_eq!(rig.violations(), []);
}
