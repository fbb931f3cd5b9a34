//! The search for the wiring, with chips that light at once.

use super::{paper::PaperPanel, *};
use chainlight_spec::display::wiring::{Band, PRESETS, Passes};

const MAX_QUESTIONS: usize = 20;

const ORDERS: [&str; 6] = ["rgb", "rbg", "grb", "gbr", "brg", "bgr"];

/// The map of the file that would be written.
fn solve(start: &Draft, panel: impl HiddenPanel, slips: &[usize]) -> Result<Map> {
    let mut viewer = Viewer::new(panel);
    viewer.slips = slips.to_vec();
    let found = identify(start, &mut viewer);
    assert!(
        viewer.answers.len() <= MAX_QUESTIONS,
        "{:?}",
        viewer.answers
    );
    Ok(found?.draft.load()?.map)
}

#[track_caller]
fn assert_solved_on_paper(start: &str, wiring: &str) {
    let (start, truth) = case(start, wiring);
    let found = solve(&start, PaperPanel::new(&truth), &[]);
    assert!(
        found.as_ref().is_ok_and(|found| *found == truth.map),
        "{wiring}: {:?}",
        found.err()
    );
}

#[cfg(feature = "sim")]
#[test]
fn every_preset_is_solved_from_the_virtual_panels_light_either_way_up() {
    let cases = PRESETS
        .iter()
        .flat_map(|preset| [(preset, false), (preset, true)]);
    for (index, (preset, half_turn)) in cases.enumerate() {
        let colors = if preset.name == "hub12" {
            "single"
        } else {
            ORDERS[index % 6]
        };
        let wiring = format!(
            "panel.scan_rows=2; panel.wiring={}; panel.colors={colors}; panel.half_turn={half_turn}",
            preset.name
        );
        let (start, truth) = case("panel.width=32; panel.height=8", &wiring);
        let panel = pins::VirtualPanel::new(&truth);
        let wire = panel.wire.clone();
        let found = solve(&start, panel, &[]);
        assert!(
            found.as_ref().is_ok_and(|found| *found == truth.map),
            "{wiring}: {:?}",
            found.err()
        );
        assert_eq!(wire.board().panel.violations(), [], "{wiring}");
    }
}

#[test]
fn every_preset_is_solved_at_full_size() {
    for preset in PRESETS {
        let wiring = format!("panel.scan_rows=4; panel.wiring={}", preset.name);
        let height = 8 * Passes::parse(preset.bands).unwrap().band_count();
        assert_solved_on_paper(&format!("panel.height={height}"), &wiring);
    }
}

#[test]
fn wirings_with_no_name_are_solved() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..20 {
        let rows = [2, 5, 8][random.usize(..3)];
        let count = random.usize(1..=4);
        let strips = random.usize(1..=2);
        let mut indices = Vec::from_iter(0..count);
        random.shuffle(&mut indices);
        let band = |index| Band {
            index,
            backwards: random.bool(),
        };
        let bands = Passes::new(&[indices.into_iter().map(band).collect()]).unwrap();
        let wiring = format!(
            "panel.scan_rows={rows}; panel.block={}; panel.bands=\"{bands}\"; panel.half_turn={}; \
             panel.colors={}; panel.color_wiring={}",
            [1, 4, 8, 20, 40][random.usize(..5)],
            random.bool(),
            ORDERS[random.usize(..6)],
            ["separate", "interleaved"][random.usize(..2)],
        );
        assert_solved_on_paper(
            &format!(
                "panel.width=40; panel.height={}; panel.colors=rgb",
                rows * count * strips
            ),
            &wiring,
        );
    }
}

#[test]
fn wirings_of_two_passes_or_repeated_bands_are_solved() {
    for (rows, block, bands) in [
        (2, 8, "3 2 | 1 0"),
        (2, 8, "2r 3 | 0r 1"),
        (2, 1, "0 3r | 2r 1"),
        (4, 4, "0 1 1 0"),
        (4, 16, "1r 1 0 0r"),
    ] {
        for half_turn in [false, true] {
            let wiring = format!(
                "panel.scan_rows={rows}; panel.block={block}; panel.bands=\"{bands}\"; panel.half_turn={half_turn}"
            );
            assert_solved_on_paper("panel.width=32; panel.height=16", &wiring);
        }
    }
}

#[test]
fn two_colour_panels_are_solved() {
    for wiring in [
        "panel.scan_rows=16; panel.colors=rg-",
        "panel.scan_rows=16; panel.colors=gr",
        "panel.scan_rows=8; panel.colors=rb-; panel.wiring=z-stripe",
        "panel.scan_rows=8; panel.colors=rg; panel.lanes=2; panel.wiring=hub12",
        "panel.scan_rows=16; panel.colors=bg; panel.color_wiring=interleaved",
    ] {
        assert_solved_on_paper("panel.height=32", wiring);
    }
}

#[test]
fn plain_panels_and_static_signs_are_solved() {
    let chained = "board.layout=diag8; driver.chip=MBI5368; driver.units=chained; panel.width=16; panel.height=8";
    for (start, wiring) in [
        ("panel.height=64", "panel.scan_rows=32"),
        (
            "board.layout=parallel16",
            "panel.lanes=16; panel.color_wiring=interleaved",
        ),
        (
            "board.layout=diag8; panel.height=8",
            "panel.colors=single; panel.bands=7 6r 5 4r 3 2r 1 0r",
        ),
        (chained, "panel.lanes=4; panel.colors=gbr"),
    ] {
        assert_solved_on_paper(start, wiring);
    }
}

#[test]
fn a_miscount_is_asked_again_or_refused_and_never_written() {
    let (start, truth) = case("panel.height=16", "panel.scan_rows=4; panel.wiring=p10-b");
    let outcomes: Vec<_> = (5..9)
        .map(|slip| solve(&start, PaperPanel::new(&truth), &[slip]))
        .collect();
    assert!(outcomes.iter().any(Result::is_ok));
    for outcome in outcomes {
        match outcome {
            Ok(found) => assert!(found == truth.map),
            Err(error) => assert!(error.to_string().contains("CSV map"), "{error}"),
        }
    }
}

#[test]
fn a_panel_outside_the_family_is_sent_to_a_csv_map_and_a_dark_one_to_its_supply() {
    let (start, usual) = case("panel.height=16", "panel.scan_rows=8");
    let [mut shifted, mut rows_swapped, mut dark] = [(); 3].map(|()| usual.clone());
    shifted
        .map
        .leds
        .iter_mut()
        .flatten()
        .for_each(|led| led.x = (led.x + 3) % 64);
    // Row 0 is as usual, so only the last picture shows this.
    rows_swapped
        .map
        .leds
        .iter_mut()
        .flatten()
        .for_each(|led| led.y ^= led.y >> 1 & 1);
    dark.map.leds.fill(None);
    for (truth, advice) in [
        (shifted, "CSV map"),
        (rows_swapped, "CSV map"),
        (dark, "its power"),
    ] {
        let error = solve(&start, PaperPanel::new(&truth), &[]).err().unwrap();
        assert!(error.to_string().contains(advice), "{error}");
    }
}

/// Scripts hold these answers, so the probes must stay the same and in the same order.
#[test]
fn a_panel_that_lights_at_once_takes_the_answers_that_it_always_has() {
    use Answer::{Dark, No, Place, Yes};
    let [red, green, blue] = [Color::Red, Color::Green, Color::Blue].map(Answer::Color);

    #[rustfmt::skip]
    let cases: [(_, _, &[_]); 5] = [
        ("panel.height=32", "panel.scan_rows=16",
            &[Yes, red, red, green, Dark, Place(12, 0), Dark, Place(63, 16), Yes]),
        ("panel.height=64; panel.row_select=shift-ac", "panel.scan_rows=32",
            &[Yes, red, red, green, Dark, Place(12, 0), Dark, Place(63, 32), Yes]),
        ("panel.width=32; panel.height=16", "panel.scan_rows=4; panel.wiring=p10-b; panel.colors=bgr",
            &[Yes, blue, blue, green, Dark, Place(16, 0), Place(15, 4), Yes]),
        ("board.layout=hub12", "panel.scan_rows=4; panel.colors=single; panel.wiring=hub12",
            &[No, Place(24, 8), Place(31, 0), Place(23, 4), Place(27, 4), Place(31, 12), Yes]),
        ("board.layout=parallel16", "panel.lanes=16; panel.color_wiring=interleaved",
            &[Yes, blue, green, Dark, Place(63, 1), Place(25, 1), Place(63, 0), Yes]),
    ];
    for (start, wiring, answers) in cases {
        let (start, truth) = case(start, wiring);
        let mut viewer = Viewer::new(PaperPanel::new(&truth));
        let found = identify(&start, &mut viewer).unwrap();
        assert_eq!(viewer.answers, answers, "{wiring}");
        assert!(found.settings[0].starts_with("panel.scan_rows"), "{wiring}");
    }
}
