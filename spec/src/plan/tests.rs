use super::*;

const HUB75: &str =
    "board.layout=hub75 panel.scan_rows=8 panel.lanes=6 panel.color_wiring=separate";

fn display(overrides: &str) -> Display {
    let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
    Display::parse(Display::DEMO, &overrides, &|name| Err(name.into())).unwrap()
}

/// Static and multiplexed displays, at the ends of each setting.
fn displays() -> impl Iterator<Item = Display> {
    let settings = [
        "",
        "timing.planes=1",
        "timing.planes=16 driver.vdd=3.3",
        "timing.clock_mhz=0.1",
        "timing.clock_mhz=17 board.clock_mhz=48 power.stagger=off",
    ];
    let both = |setting| ["", HUB75].map(|panel| display(&format!("{panel} {setting}")));
    settings.into_iter().flat_map(both)
}

#[test]
fn the_ticks_meet_the_limits_of_the_chip() {
    for display in displays() {
        let (chip, clocking) = (display.driver.chip, Clocking::new(&display));
        let ns = |ticks: u32| f64::from(ticks) * clocking.tick_ns;
        let ceiling = display.timing.clock_mhz.unwrap_or(chip.max_clock_mhz);
        assert!(
            1e3 / ns(clocking.period()) <= ceiling + 1e-9,
            "{clocking:?}"
        );
        assert!(1e3 / ns(clocking.period() - 1) > ceiling, "{clocking:?}");
        assert!(ns(clocking.low.min(clocking.high)) >= chip.clk_pulse);
        assert!(ns(clocking.latch) >= chip.le_pulse);
        assert!(ns(clocking.high + clocking.tail) >= chip.le_hold);
        assert!(ns(clocking.min_lit) >= chip.oe_pulse);
    }
}

#[test]
fn an_exact_fit_is_not_rounded_up() {
    let mut display = display("");
    display.board.core_hz = 50_000_000;
    assert_eq!(Clocking::new(&display).period(), 2);
}

#[test]
fn levels_need_no_binary_weights_and_skip_a_plane_with_no_light() {
    let levels = Levels::new(&[3.0, 0.0, 1.0, 2.0], 6.0, None);
    let masks = [0.0, 1.0, 2.4, 2.6, 5.0, 6.0].map(|light| levels.mask(light / 6.0));
    assert_eq!(masks, [0b0000, 0b0100, 0b1000, 0b0001, 0b1001, 0b1101]);
}

#[test]
fn the_shortest_pattern_gives_every_led_the_table_of_its_colour() {
    for (overrides, phases) in [("", 3), ("panel.colors=grb panel.width=7", 3), (HUB75, 1)] {
        let map = display(overrides).map;
        let selects = Selects::new(&map);
        assert_eq!(selects.phases.len(), phases);
        for (output, led) in map.wired() {
            assert_eq!(
                selects.table(output.position, output.lane),
                table_of(led.color)
            );
        }
    }
}

#[test]
fn no_two_blocks_write_one_address() {
    for display in displays() {
        let plan = Plan::new(&display).unwrap();
        let slots = [false, true].map(|bank| plan.slot_tables(bank)).concat();
        let mut blocks = [plan.settings(&display), slots, vec![plan.color_tables()]].concat();
        blocks.sort_by_key(|block| block.address);
        assert!(blocks.is_sorted_by(|a, b| a.address + a.words.len() as u16 <= b.address));
    }
}

#[test]
fn a_floor_that_is_too_dim_to_light_costs_white_no_more_than_binary_planes_would() {
    let display = display("");
    let plan = Plan::new(&display).unwrap();
    let floor = plan.sequence.floor.unwrap();
    let mut seen = [false; 3];
    for step in 1..200 {
        let levels = plan.dimmed(&display, 0.9_f64.powi(step)).levels;
        let is_lit = |plane: &usize| levels.share(1 << plane) > 0.0;
        if !is_lit(&floor) {
            let lit = (0..plan.planes).filter(is_lit).count();
            let white = levels.share(levels.mask(1.0));
            assert!(white >= [0.0, 0.499, 0.749][lit], "{levels:?}");
            seen[lit] = true;
        }
    }
    assert_eq!(seen, [true; 3]);
}
