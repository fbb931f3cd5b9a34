use super::{shared_pins::with_own_second_clock, speckle};
use chainlight::testing::{self, Rig};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::gain::{Code, Gains};

/// 1.25 V x 15 / R_ext x CG, with CG from the bits as the datasheet names them.
fn sheet_milliamps(code: u8, rext_ohms: f64) -> f64 {
    let bit = |index: u8| f64::from(code >> index & 1);
    let d = 32.0 * bit(2) + 16.0 * bit(3) + 8.0 * bit(4) + 4.0 * bit(5) + 2.0 * bit(6) + bit(7);
    1250.0 / rext_ohms * 15.0 * (1.0 + bit(1)) * (1.0 + d / 64.0) / 4.0 * 3_f64.powf(bit(0) - 1.0)
}

fn tile(overrides: &str) -> Rig {
    Rig::new(testing::example(
        "tile-mbi5368",
        &format!("timing.planes=4 {overrides}"),
    ))
}

/// The codes that the chips hold, in the order of [`Gains::units`].
fn latched(rig: &Rig) -> Vec<u8> {
    let board = rig.board();
    let map = &rig.display.map;
    let units = |lane| (0..map.positions / 8).rev().map(move |unit| (lane, unit));
    let all = (0..map.lanes).flat_map(units);
    all.map(|(lane, unit)| board.panel.configuration(lane, unit))
        .collect()
}

#[test]
fn all_256_codes_give_the_datasheets_current() {
    let mut rig = tile("");
    let mut gains = Gains::new(&rig.display.driver, &rig.display.map).unwrap();
    let count = gains.units.len();
    let per_lane = rig.display.map.positions / 8;
    for first in (0..256).step_by(count) {
        for (index, unit) in gains.units.iter_mut().enumerate() {
            unit.code = Code((first + index) as u8);
        }
        rig.device.set_gains(&gains).unwrap();
        for (index, unit) in gains.units.iter().enumerate() {
            let wanted = sheet_milliamps(unit.code.0, rig.display.driver.rext_ohms);
            let model = rig
                .board()
                .panel
                .milliamps(unit.lane, per_lane - 1 - index % per_lane);
            assert!((model - wanted).abs() < 1e-9, "{unit:?}: {model} mA");
            assert!((rig.display.driver.milliamps(unit.code.gain()) - wanted).abs() < 1e-9);
        }
    }
    assert!(!rig.board().panel.is_special());
    assert_eq!(rig.violations(), []);
}

#[test]
fn the_sheets_examples_reach_the_chips_with_their_bits() {
    // From the first bit sent: CC5 to CC0, HC, CM.
    for (gain, bits) in [
        ("0.992", 0b1111_1111),
        ("0.5", 0b0000_0011),
        ("0.0833", 0b0000_0000),
        ("0.75", 0b0000_0111),
    ] {
        let mut rig = tile(&format!("driver.gain={gain}"));
        rig.device.load().unwrap();
        assert!(latched(&rig).iter().all(|&code| code == bits), "{gain}");
    }
}

#[test]
fn a_gain_dims_its_own_colour_and_the_picture_comes_back() {
    // The second has lanes too long for one packet.
    for size in ["", "driver.units=chained panel.lanes=2"] {
        let mut rig = tile(size);
        let before = rig.show(&speckle(&rig, 1));
        let mut gains = Gains::new(&rig.display.driver, &rig.display.map).unwrap();
        gains
            .apply("green=0.496 lane1.chip1=1", &rig.display.driver)
            .unwrap();
        rig.device.set_gains(&gains).unwrap();
        assert_eq!(
            latched(&rig),
            gains
                .units
                .iter()
                .map(|unit| unit.code.0)
                .collect::<Vec<_>>()
        );
        rig.board().run(rig.period() * 2);
        let period = rig.period();
        let after = rig.board().expose(period * 4);
        let map = &rig.display.map;
        for (output, led) in map.wired() {
            let share = gains.code(output.lane, output.position).gain() / Code::POWER_ON.gain();
            assert!(share == 1.0 || (led.color.letter() == 'g' && (share - 0.5).abs() < 0.005));
            let index = map.index(output);
            assert!(
                (after.light[index] - share * before.light[index]).abs() < 0.005,
                "{output:?}"
            );
        }
        assert_eq!(rig.violations(), []);
    }
}

#[test]
fn both_chains_of_a_shared_pin_get_their_own_gains() {
    let text = include_str!("../../../examples/tile-mbi5368.toml");
    // The last has lanes too long for one packet.
    for display in [
        with_own_second_clock(text, "timing.planes=4"),
        testing::display(
            text,
            "board.layout=parallel32 panel.lanes=24 timing.planes=4",
        ),
        with_own_second_clock(
            text,
            "timing.planes=4 driver.units=chained panel.lanes=8 panel.width=64",
        ),
    ] {
        let mut rig = Rig::new(display);
        let mut gains = Gains::new(&rig.display.driver, &rig.display.map).unwrap();
        let mut rng = fastrand::Rng::with_seed(1);
        let codes: Vec<_> = gains.units.iter().map(|_| rng.u8(..)).collect();
        for (unit, &code) in gains.units.iter_mut().zip(&codes) {
            unit.code = Code(code);
        }
        rig.device.set_gains(&gains).unwrap();
        assert_eq!(latched(&rig), codes);
        assert!(!rig.board().panel.is_special());
        assert_eq!(rig.violations(), []);
    }
}

#[test]
fn start_up_recovers_chips_that_were_left_in_the_special_mode() {
    for name in ["sign-mbi5169", "tile-mbi5368"] {
        let mut rig = Rig::new(testing::example(name, "timing.planes=4"));
        rig.board().panel.force_special();
        let frame = chainlight::testing::Frame {
            rgb: vec![255; 3 * rig.display.map.width * rig.display.map.height],
            ..speckle(&rig, 2)
        };
        let exposure = rig.show(&frame);
        assert!(!rig.board().panel.is_special());
        assert!(rig.picture(&exposure) == frame, "{name}");
        assert_eq!(rig.violations(), []);
    }
}

#[test]
fn no_pulse_of_the_display_starts_a_mode_switch_at_any_clock() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..24 {
        let overrides = format!(
            "driver.chip=MBI5169 timing.clock_mhz={} power.stagger={} color.brightness={} timing.planes=4",
            [25.0, 9.0, 5.0, 4.0, 3.0, 1.0][round % 6],
            ["edges", "off"][rng.usize(..2)],
            [1.0, rng.f64()][rng.usize(..2)],
        );
        let text = [testing::SMALL_STATIC, testing::SMALL_HUB75][round / 6 % 2];
        let mut rig = Rig::new(testing::display(text, &overrides));
        rig.device.load().unwrap();

        let switches = rig.board().panel.mode_switches();
        assert_eq!(switches, 2);
        rig.show(&speckle(&rig, 4));
        assert_eq!(rig.board().panel.mode_switches(), switches, "{overrides}");
        assert_eq!(rig.violations(), [], "{overrides}");
    }
}
