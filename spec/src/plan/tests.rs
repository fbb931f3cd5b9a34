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
        let (chip, clocking) = (&display.driver.chip, Clocking::new(&display));
        let ns = |ticks: u32| f64::from(ticks) * clocking.tick_ns;
        let worst_case = (1e3 / (chip.sdo_delay + chip.sdi_setup)).min(chip.max_clock_mhz);
        let ceiling = display.timing.clock_mhz.unwrap_or(worst_case);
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
    let mut display = display("timing.clock_mhz=25");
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

/// The geometry of `examples/hub75-64x64.toml`.
const HUB75_64: &str = "board.layout=hub75 panel.width=64 panel.height=64 panel.scan_rows=32 \
    panel.lanes=6 panel.color_wiring=separate timing.planes=12 timing.clock_mhz=25";

fn plan(keys: &str) -> (Display, Result<Plan, PlanError>) {
    let display = display(&format!("{HUB75_64} {keys}"));
    let plan = Plan::new(&display);
    (display, plan)
}

#[test]
fn white_keeps_its_share_however_far_a_plan_is_dimmed() {
    // The second has a floor plane.
    for keys in ["", "timing.refresh_hz=5000"] {
        let (display, plan) = plan(keys);
        let plan = plan.unwrap();
        assert_eq!(plan.sequence.floor.is_some(), !keys.is_empty());
        let mut depths = Vec::new();
        for step in 1..100 {
            let levels = plan.dimmed(&display, 0.9_f64.powi(step)).levels;
            let white = levels.share(u16::MAX);
            // A pulse is rounded by half a tick at most, and the shortest has two.
            let rounding = 0.25 * levels.step();
            assert!(
                white == 0.0 || (white - 1.0).abs() <= rounding,
                "{levels:?}"
            );
            depths.push(levels.depth());
        }
        assert!((0..=12).all(|depth| depths.contains(&depth)), "{depths:?}");
    }
}

#[test]
fn the_same_display_always_gets_the_same_plan() {
    assert_eq!(plan("").1, plan("").1);
}

#[test]
fn any_shutter_from_a_48th_to_a_250th_leaves_half_a_code_or_less() {
    for step in 0..=24 {
        let seconds = (48.0_f64 / 250.0).powf(f64::from(step) / 24.0) / 48.0;
        let (display, plan) = plan(&format!("timing.shutter={seconds}"));
        let plan = plan.unwrap();
        let forecast = Forecast::new(&plan);
        let error = forecast
            .camera_error(display.color.curve, &[seconds])
            .unwrap();
        assert!(error <= 0.5, "1/{}: {error}", 1.0 / seconds);
        assert!(forecast.light() >= 0.8 && forecast.full_depth_hz() >= 60.0);
        assert_eq!((plan.levels.depth(), forecast.levels()), (12, 256));
    }
}

#[test]
fn dimming_keeps_a_named_shutters_period_with_turns_and_quiet_slots_too() {
    for keys in [
        HUB75_64,
        "power.stagger=spread",
        "power.stagger=spread driver.chip=MBI5169 timing.clock_mhz=6",
    ] {
        let keys = format!("{keys} timing.shutter=1/200");
        let display = display(&keys);
        let plan = Plan::new(&display).unwrap();
        let hz = |plan: &Plan| Forecast::new(plan).full_depth_hz();
        let ratio = (200.0 / hz(&plan)).max(hz(&plan) / 200.0);
        assert!((ratio / ratio.round() - 1.0).abs() < 2e-4, "{keys}");
        for share in [0.9, 0.75, 0.5, 0.25, 0.03] {
            let started = Plan::new(&self::display(&format!("{keys} color.brightness={share}")));
            for dimmed in [plan.dimmed(&display, share), started.unwrap()] {
                assert!(
                    (hz(&dimmed) / hz(&plan) - 1.0).abs() < 2e-4,
                    "{keys} {share}"
                );
                let light = Forecast::new(&dimmed).light() / plan.white / share;
                assert!((0.9..1.01).contains(&light), "{keys} {share}: {light}");
            }
        }
    }
}

#[test]
fn a_wish_that_is_out_of_reach_names_a_value_that_works() {
    for (others, key, wanted, least) in [
        ("", "timing.refresh_hz", 7000.0, 5915.0),
        ("", "timing.light", 1.0, 0.97),
        ("timing.refresh_hz=3840", "timing.light", 0.9, 0.69),
    ] {
        let error = plan(&format!("{others} {key}={wanted}")).1.unwrap_err();
        let (PlanError::Refresh { nearest, .. }
        | PlanError::LightAtRefresh { nearest, .. }
        | PlanError::Light { nearest, .. }) = error;
        assert!(
            error.to_string().starts_with(key) && nearest >= least,
            "{error}"
        );
        let plan = plan(&format!("{others} {key}={nearest}")).1.unwrap();
        let forecast = Forecast::new(&plan);
        let found = match key {
            "timing.light" => forecast.light(),
            _ => forecast.refresh_hz(1.0 / 8.0).unwrap(),
        };
        assert!(found >= nearest, "{found} for {error}");
    }
}

#[test]
fn a_refresh_rate_holds_when_dimmed_and_beside_a_shutter() {
    for keys in [
        "color.brightness=0.3",
        "timing.shutter=1/50",
        "timing.shutter=1/250",
    ] {
        let (display, plan) = plan(&format!("timing.refresh_hz=2500 {keys}"));
        let plan = plan.unwrap();
        let forecast = Forecast::new(&plan);
        assert!(forecast.refresh_hz(1.0 / 8.0) >= Some(2500.0), "{keys}");
        if let Some(shutter) = display.timing.shutter {
            let error = forecast.camera_error(display.color.curve, &[shutter.seconds()]);
            assert!(error <= Some(0.5), "{keys}: {error:?}");
        }
    }
}

#[test]
fn a_plan_takes_any_brightness_with_no_search() {
    let (mut display, half) = plan("color.brightness=0.5");
    let half = half.unwrap();
    for brightness in [0.0, 0.2, 0.5, 0.8, 1.0] {
        display.color.brightness = brightness;
        let rescaled = half.with_brightness_of(&display);
        let light = Forecast::new(&rescaled).light();
        assert!((light - brightness * half.white).abs() < 1e-3, "{light}");
        assert_eq!(rescaled.settings(&display), half.settings(&display));
    }
    assert_eq!(Ok(half.with_brightness_of(&display)), plan("").1);
}

#[test]
fn uneven_steps_merge_no_codes_that_are_a_step_apart() {
    // Both 0.5 and 1.53 are nearest to plane 0.
    let levels = Levels::new(&[0.8, 2.3, 3.9], 7.0, None);
    let lights = [0.0, 0.5 / 7.0, 1.53 / 7.0];
    assert_eq!(lights.map(|light| levels.mask(light)), [0, 1, 1]);
    let table = levels.table(|code| lights[usize::from(code.min(2))]);
    assert_eq!(table[..3], [0, 1, 2]);

    let levels = Levels::new(&[1.3, 3.2, 2.5], 7.0, None);
    let table = levels.table(|code| (0.05 + 1.05 * f64::from(code.min(6))) / 7.0);
    assert!(
        table[..7].is_sorted_by(|&a, &b| levels.share(a) < levels.share(b)),
        "{table:?}"
    );
}

#[test]
fn a_display_with_a_current_limit_keeps_its_depth_under_it() {
    // White draws four times the limit.
    let display = display("power.limit_amps=6.9");
    let plan = Plan::new(&display).unwrap();
    let limited = plan.dimmed(&display, 0.25);
    assert_eq!(limited.levels.depth(), display.timing.planes);
}
