//! The order of the trials, and what they leave in the file.

use super::{paper::PaperPanel, *};

/// A viewer of a 32x16 panel that has `chips`.
fn viewer(chips: &str) -> Viewer<PaperPanel> {
    let truth = init(&format!("panel.width=32; panel.height=16; {chips}"));
    Viewer::new(PaperPanel::new(&truth.load().unwrap()))
}

fn file(settings: &str) -> Draft {
    init(&format!("panel.width=32; panel.height=16; {settings}"))
}

#[test]
fn the_last_chips_to_be_tried_leave_enough_questions_for_a_wiring_at_full_size() {
    for (start, wiring) in [
        ("panel.height=64", "panel.scan_rows=32"),
        ("panel.height=32", "panel.scan_rows=16; panel.colors=rg-"),
        (
            "panel.height=32",
            "panel.scan_rows=4; panel.block=8; panel.bands=2r 3 | 0r 1",
        ),
        (
            "panel.height=32",
            "panel.scan_rows=8; panel.block=4; panel.bands=0 1 1 0",
        ),
        (
            "panel.height=32",
            "panel.scan_rows=8; panel.wiring=z-stripe",
        ),
        (
            "panel.height=32",
            "panel.scan_rows=4; panel.wiring=p10-e; panel.half_turn=true",
        ),
        (
            "panel.height=32",
            "panel.scan_rows=4; panel.wiring=hub12; panel.colors=single",
        ),
    ] {
        let chips = "driver.chip=FM6127; panel.row_select=SM5266P";
        let (start, truth) = case(start, &format!("{chips}; {wiring}"));
        let mut viewer = Viewer::new(PaperPanel::new(&truth));
        let found = identify(&start, &mut viewer).unwrap();
        assert!(found.draft.load().unwrap() == truth, "{wiring}");
        assert_eq!(found.settings[..2], split(chips));
        assert!(
            viewer.answers.len() <= MAX_QUESTIONS,
            "{wiring}: {:?}",
            viewer.answers
        );
        assert_eq!(viewer.power_cycles, 0);
    }
}

#[test]
fn a_row_register_is_scanned_with_all_its_rows_where_the_memory_is_short() {
    let start = init("panel.width=128; panel.height=64; panel.row_select=SM5368");
    let trial = Trial::new(start, 3).unwrap();
    assert_eq!(trial.outputs.map.rows, 64);
    assert!((trial.shapes.iter()).any(|shape| (shape.rows, shape.lanes()) == (32, 6)));
}

#[test]
fn a_name_in_the_file_is_kept_if_it_is_of_the_family_that_answers() {
    for (named, hidden, chip, row_select) in [
        (
            "driver.chip=ICND2038S",
            "driver.chip=FM6126A",
            "ICND2038S",
            None,
        ),
        (
            "driver.chip=MBI5124GP",
            "driver.chip=MBI5124; panel.row_select=shift-ab",
            "MBI5124GP",
            Some("shift-ab"),
        ),
        (
            "driver.chip=ICN2037",
            "driver.chip=FM6124; panel.row_select=SM5368",
            "ICN2037",
            Some("SM5368"),
        ),
        (
            "driver.chip=ICN2038S; driver.startup=none",
            "driver.chip=FM6126A",
            "ICN2038S",
            None,
        ),
        (
            "panel.row_select=DP32020A",
            "driver.chip=DP3246; panel.row_select=SM5368",
            "DP3246",
            Some("DP32020A"),
        ),
        (
            "panel.row_select=shift-ac",
            "driver.chip=MBI5025",
            "MBI5025",
            Some("binary"),
        ),
    ] {
        let found = identify(&file(named), &mut viewer(hidden)).unwrap();
        let keys = ["driver.chip", "panel.row_select", "driver.startup"];
        assert_eq!(
            keys.map(|key| found.draft.text(key)),
            [Some(chip), row_select, None],
            "{named}"
        );
    }
}

#[test]
fn another_chip_takes_the_place_of_the_keys_that_described_the_old_one() {
    let start =
        file("driver.vdd=3.3; driver.package=GP; driver.oe_pulse_ns=200; driver.rext_ohms=1500");
    let found = identify(&start, &mut viewer("driver.chip=FM6126A")).unwrap();
    assert_eq!(
        found.settings[..2],
        ["driver.chip=FM6126A", "driver.vdd=5.0"]
    );
    let wanted = file("driver.chip=FM6126A; driver.vdd=5.0; driver.rext_ohms=1500");
    assert_eq!(found.draft.to_string(), wanted.to_string());
    assert!(
        found.notes[1].contains("driver.package, driver.oe_pulse_ns"),
        "{:?}",
        found.notes
    );
}

#[test]
fn a_plain_result_says_that_it_may_be_an_mbi5124() {
    for (chip, _) in &DRIVERS[..2] {
        let found = identify(
            &file("version=1"),
            &mut viewer(&format!("driver.chip={chip}")),
        )
        .unwrap();
        assert_eq!(found.driver_family, "plain");
        assert!(found.notes[0].contains("MBI5124"), "{:?}", found.notes);
    }
}

#[test]
fn words_that_the_next_family_would_not_overwrite_are_cleared_by_a_power_cycle() {
    for can_switch_power in [true, false] {
        let mut viewer = viewer("driver.chip=DP3246");
        viewer.can_switch_power = can_switch_power;
        let found = identify(&file("driver.chip=FM6127"), &mut viewer).unwrap();
        assert_eq!(found.driver_family, "DP3246");
        assert_eq!(viewer.power_cycles, usize::from(can_switch_power));
        let warns = found.notes.concat().contains("Switch the panel off and on");
        assert_eq!(warns, !can_switch_power);
    }
}
