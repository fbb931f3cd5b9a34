//! Displays on layouts whose data pins serve two chains, and the larger frame buffer.

use chainlight_spec::{
    check::Report,
    display::{Display, DisplayError},
    plan::Plan,
};

const STATIC: &str = include_str!("../../examples/static-64x64.toml");
const TWO_PANELS: &str = include_str!("../../examples/hub75-128x64.toml");
const FOUR_PANELS: &str = include_str!("../../examples/hub75-128x128.toml");

fn parse(text: &str, overrides: &str) -> Result<Display, DisplayError> {
    let overrides: Vec<_> = overrides.split_whitespace().map(String::from).collect();
    Display::parse(text, &overrides, &|_| Err("no files".into()))
}

#[test]
fn check_says_what_skew_a_buffer_may_add_and_which_clock_allows_more() {
    for (keys, wanted) in [
        (
            "",
            ["7.1 ns where the data is later", "5.1 ns where", "to 12.4"],
        ),
        (
            "timing.clock_mhz=12.4",
            ["17.2 ns where", "15.2 ns where", "to 8.3"],
        ),
        (
            "driver.chip=MBI5168 timing.clock_mhz=25",
            ["5.1 ns where", "0.1 ns where", "to 12.4"],
        ),
    ] {
        let display = parse(STATIC, keys).unwrap();
        let notes = Report::new(&display, &Plan::plain(&display), 12_000_000, None).notes;
        let note = notes.iter().find(|note| note.contains("skew")).unwrap();
        assert!(wanted.iter().all(|words| note.contains(words)), "{note}");
    }
}

#[test]
fn the_spare_plane_is_used_wherever_the_frame_buffer_holds_it() {
    for (width, cells) in [(64, 13), (80, 13), (96, 13), (112, 12)] {
        let display = parse(TWO_PANELS, &format!("panel.width={width}")).unwrap();
        assert_eq!(Plan::plain(&display).planes, cells, "{width}");
    }
    let example = include_str!("../../examples/hub75-128x128.toml");
    let display = parse(example, "timing.planes=8").unwrap();
    assert_eq!(Plan::new(&display).unwrap().planes, 9);
}

#[test]
fn what_a_layout_cannot_drive_is_refused_with_the_way_out() {
    for (text, keys, words) in [
        (
            FOUR_PANELS,
            "timing.planes=11",
            "`timing.planes` to 10 or fewer",
        ),
        (
            FOUR_PANELS,
            "board.layout=hub75sx2",
            "needs 24 lanes and layout `hub75sx2` has 12",
        ),
        (
            TWO_PANELS,
            "board.layout=hub75sx2 panel.row_select=shift-ac",
            "use layout `hub75`",
        ),
        (
            TWO_PANELS,
            "board.layout=hub75sx2 panel.height=128 panel.scan_rows=64",
            "at most 32 scan rows",
        ),
        (STATIC, "board.layout=parallel16", "needs 32 lanes"),
    ] {
        let message = parse(text, keys).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
