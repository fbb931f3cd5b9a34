//! Maps, against coordinates written out independently.

use std::collections::HashSet;

use chainlight_spec::{
    display::Display,
    map::{Color, Map, Output},
};

const STATIC: &str = include_str!("../../examples/static-64x32.toml");
const HUB75: &str = include_str!("../../examples/hub75-64x64.toml");

fn map(text: &str, overrides: &str) -> Map {
    let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
    Display::parse(text, &overrides, &|_| Err("absent".into()))
        .unwrap()
        .map
}

fn at(map: &Map, lane: usize, row: usize, position: usize) -> Option<(u16, u16, char)> {
    let led = map.leds[map.index(Output {
        lane,
        row,
        position,
    })]?;
    Some((led.x, led.y, led.color.letter()))
}

#[test]
fn the_static_example_has_two_lines_of_pixels_a_lane() {
    let map = map(STATIC, "");
    assert_eq!((map.lanes, map.rows, map.positions), (16, 1, 384));
    assert_eq!(at(&map, 0, 0, 0), Some((0, 0, 'r')));
    assert_eq!(at(&map, 0, 0, 4), Some((1, 0, 'g')));
    assert_eq!(at(&map, 0, 0, 191), Some((63, 0, 'b')));
    assert_eq!(at(&map, 0, 0, 192), Some((0, 1, 'r')));
    assert_eq!(at(&map, 5, 0, 31), Some((10, 10, 'g')));
    assert_eq!(at(&map, 15, 0, 383), Some((63, 31, 'b')));
}

#[test]
fn hub75_lanes_are_rgb_of_the_upper_then_the_lower_half() {
    let map = map(HUB75, "");
    assert_eq!((map.lanes, map.rows, map.positions), (6, 32, 64));
    let lanes: Vec<_> = (0..6).flat_map(|lane| at(&map, lane, 7, 20)).collect();
    assert_eq!(
        lanes,
        [
            (20, 7, 'r'),
            (20, 7, 'g'),
            (20, 7, 'b'),
            (20, 39, 'r'),
            (20, 39, 'g'),
            (20, 39, 'b')
        ]
    );
    assert_eq!(at(&map, 5, 31, 63), Some((63, 63, 'b')));
}

#[test]
fn a_multiplexed_lane_runs_through_its_bands_from_the_top() {
    let map = map(HUB75, "panel.width=32 panel.height=20 panel.scan_rows=5");
    assert_eq!((map.lanes, map.rows, map.positions), (6, 5, 64));
    assert_eq!(at(&map, 0, 4, 31), Some((31, 4, 'r')));
    assert_eq!(at(&map, 0, 4, 32), Some((0, 9, 'r')));
    assert_eq!(at(&map, 4, 1, 34), Some((2, 16, 'g')));
}

#[test]
fn every_colour_order_applies_to_lanes_and_to_positions() {
    for order in ["rgb", "rbg", "grb", "gbr", "brg", "bgr"] {
        let set = format!("panel.colors={order}");
        let (separate, interleaved) = (map(HUB75, &set), map(STATIC, &set));
        let lanes: String = (3..6).map(|n| at(&separate, n, 0, 0).unwrap().2).collect();
        let positions: String = (3..6)
            .map(|n| at(&interleaved, 0, 0, n).unwrap().2)
            .collect();
        assert_eq!((lanes.as_str(), positions.as_str()), (order, order));
    }
}

/// The colour of each lane at its first position, or `-`.
fn lane_colors(map: &Map) -> String {
    let letter = |lane| at(map, lane, 0, 0).map_or('-', |(.., letter)| letter);
    (0..map.lanes).map(letter).collect()
}

#[test]
fn two_colours_take_two_lanes_or_positions_and_a_dash_leaves_a_third_unused() {
    for order in ["rg", "gr", "rb", "br", "gb", "bg", "rg-", "g-r", "-br"] {
        let set = format!("panel.colors={order}");
        let (separate, interleaved) = (
            map(HUB75, &format!("{set} panel.lanes={}", 2 * order.len())),
            map(STATIC, &set),
        );
        assert_eq!(lane_colors(&separate), order.repeat(2));
        let letter = |n| at(&interleaved, 0, 0, n).map_or('-', |(.., letter)| letter);
        let positions: String = (0..interleaved.positions).map(letter).collect();
        assert_eq!(positions, order.repeat(128));
    }
    let hub75 = map(HUB75, "panel.colors=RG-");
    assert_eq!(at(&hub75, 4, 7, 20), Some((20, 39, 'g')));
    assert_eq!(hub75.wired().count(), 64 * 64 * 2);
}

#[test]
fn a_chain_of_two_colours_may_stand_beside_one_of_three() {
    let grid = "board.layout=hub75x2 grid.across=2 grid.chains=2";
    for (keys, wanted) in [
        ("grid.colors=rg-,bgr", "rg-rg-bgrbgr"),
        ("panel.colors=rg- grid.colors=-gr,rgb", "-gr-grrgbrgb"),
        (
            "panel.colors=rg panel.lanes=4 grid.port_lanes=6 grid.colors=gr,rb",
            "grgr--rbrb",
        ),
    ] {
        assert_eq!(lane_colors(&map(HUB75, &format!("{grid} {keys}"))), wanted);
    }
}

#[test]
fn spare_outputs_are_at_the_far_end_and_not_in_the_csv() {
    let map = map(
        STATIC,
        "panel.width=2 panel.height=2 panel.lanes=2 panel.colors=single",
    );
    assert_eq!(map.positions, 16);
    assert_eq!(
        String::from_iter(chainlight_spec::map::Map::csv_lines([&map])),
        "board,lane,row,position,x,y,color\n\
         0,0,0,14,0,0,w\n0,0,0,15,1,0,w\n0,1,0,14,0,1,w\n0,1,0,15,1,1,w\n"
    );
}

#[test]
fn the_demo_is_sixteen_lanes_of_one_line() {
    let Display {
        map, timing, board, ..
    } = Display::demo();
    assert_eq!(
        (map.width, map.height, map.lanes, map.positions),
        (32, 16, 16, 96)
    );
    assert_eq!(
        (timing.planes, board.layout.name.as_str()),
        (12, "parallel16")
    );
}

#[test]
fn every_led_of_any_accepted_panel_is_wired_once() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..2000 {
        let (width, height, rows) = (rng.u16(1..20), rng.u16(1..25), rng.usize(1..6));
        let (word, colors) = rng
            .choice([
                ("single", &[Color::Single][..]),
                ("gbr", &[Color::Red, Color::Green, Color::Blue]),
                ("gr", &[Color::Red, Color::Green]),
                ("b-r", &[Color::Red, Color::Blue]),
            ])
            .unwrap();
        let overrides = [
            format!("panel.width={width}"),
            format!("panel.height={height}"),
            format!("panel.scan_rows={rows}"),
            format!("panel.lanes={}", rng.usize(1..7)),
            format!("panel.colors={word}"),
            format!(
                "panel.color_wiring={}",
                rng.choice(["separate", "interleaved"]).unwrap()
            ),
        ];
        let text = if rows == 1 { STATIC } else { HUB75 };
        let Ok(Display { map, .. }) = Display::parse(text, &overrides, &|_| Err("absent".into()))
        else {
            continue;
        };
        accepted += 1;
        let leds: HashSet<_> = map.leds.iter().flatten().collect();
        let expected = usize::from(width * height) * colors.len();
        assert_eq!(
            (leds.len(), map.wired().count()),
            (expected, expected),
            "{overrides:?}"
        );
        let inside = leds
            .iter()
            .all(|led| led.x < width && led.y < height && colors.contains(&led.color));
        assert!(inside, "{overrides:?}");
    }
    assert!(accepted > 200, "only {accepted} panels were accepted");
}

#[test]
fn chained_units_give_each_colour_a_block_of_eight() {
    let chained = "driver.chip=MBI5368 driver.units=chained";
    let whole = map(STATIC, chained);
    assert_eq!(whole.positions, 384);
    let leds = [0, 7, 8, 23, 24, 383].map(|position| at(&whole, 0, 0, position).unwrap());
    let (r, g, b) = ('r', 'g', 'b');
    let wanted = [
        (0, 0, r),
        (7, 0, r),
        (0, 0, g),
        (7, 0, b),
        (8, 0, r),
        (63, 1, b),
    ];
    assert_eq!(leds, wanted);

    // Ten pixels leave six outputs spare in each unit of the far chip.
    let short = map(STATIC, &format!("{chained} panel.width=5"));
    assert_eq!((short.positions, short.wired().count()), (48, 5 * 32 * 3));
    let leds = [5, 6, 13, 14, 24].map(|position| at(&short, 0, 0, position));
    assert_eq!(
        leds,
        [
            None,
            Some((0, 0, r)),
            None,
            Some((0, 0, g)),
            Some((2, 0, r))
        ]
    );
}

#[test]
fn the_first_bit_ends_at_the_highest_output_of_the_farthest_chip() {
    for (units, wanted) in [
        ("lanes", [(47, 7), (46, 7), (0, 0)]),
        ("chained", [(15, 23), (15, 15), (0, 0)]),
    ] {
        let overrides = [
            "driver.chip=MBI5368".into(),
            format!("driver.units={units}"),
        ];
        let display = Display::parse(STATIC, &overrides, &|_| Err("absent".into())).unwrap();
        let place = |position| display.driver.chip_and_output(position, 384);
        assert_eq!([0, 8, 383].map(place), wanted);
    }
}
