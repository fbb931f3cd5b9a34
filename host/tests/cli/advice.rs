//! What the command advises is true, and works when it is followed.

use crate::{check::check, sandbox::Sandbox};

#[test]
fn each_clock_that_check_suggests_is_the_clock_that_it_then_gives() {
    for keys in [
        "timing.clock_mhz=25",
        "board.layout=parallel32 timing.clock_mhz=25",
        "driver.chip=FM6124",
        "",
    ] {
        let notes = check(keys, "").1["notes"].to_string();
        let advised = notes.split("set `timing.clock_mhz` to ").skip(1);
        let advised: Vec<f64> = advised
            .map(|rest| rest.split_once(".\"").unwrap().0.parse().unwrap())
            .collect();
        assert!(!advised.is_empty(), "{keys}: {notes}");
        for mhz in advised {
            let (_, report) = check(&format!("{keys} timing.clock_mhz={mhz}"), "");
            let given = report["timing"][0]["value"].as_f64().unwrap();
            assert!(
                (mhz - 0.11..=mhz).contains(&given),
                "{keys}: {given} for {mhz}"
            );
        }
    }
}

#[test]
fn the_jumper_of_the_led_panel_pmod_is_explained_only_where_that_pmod_fits() {
    let panel = "panel.width=32 panel.height=16 panel.scan_rows=8 panel.lanes=6 panel.color_wiring=separate";
    for (layout, has_pmod) in [
        ("hub75", true),
        ("hub75x2-pmod", true),
        ("hub75s", false),
        ("hub75sx2", false),
    ] {
        let notes = check(&format!("{panel} board.layout={layout}"), "").1["notes"].to_string();
        assert_eq!(
            notes.contains("Soldering without the cut"),
            has_pmod,
            "{layout}"
        );
    }
    assert!(!check("", "").1["notes"].to_string().contains("J5"));
}

#[test]
fn check_gives_the_planes_that_the_board_stores() {
    use chainlight::testing::{SMALL_STATIC, display};
    let stored = chainlight_spec::plan::Plan::new(&display(SMALL_STATIC, ""))
        .unwrap()
        .planes;
    assert!(stored > 8, "the file asks for 8");
    assert_eq!(check("", "").1["picture"]["planes"], stored);
}

#[test]
fn a_generated_pcf_loads_as_the_layout_that_it_came_from() {
    use chainlight_spec::layout::Layout;
    let sandbox = Sandbox::new();
    for layout in Layout::builtins() {
        let name = &layout.name;
        sandbox
            .run(&format!("init {name}.toml --layout {name}"))
            .text();
        sandbox
            .run(&format!("generate -d {name}.toml --out {name}"))
            .text();
        let loaded = Layout::parse("top.pcf", &sandbox.read(&format!("{name}/top.pcf"))).unwrap();
        assert_eq!(
            (loaded.id, loaded.pinout),
            (layout.id, layout.pinout),
            "{name}"
        );
    }
    sandbox
        .run("check -d hub75.toml --set board.layout=hub75/top.pcf")
        .text();
}

#[test]
fn store_advises_a_tolerance_only_where_it_gains() {
    let sandbox = Sandbox::new();
    let mut random = fastrand::Rng::with_seed(1);
    for (codes, advises) in [([0, 255], false), ([127, 129], true)] {
        let frames: Vec<u8> = std::iter::repeat_with(|| codes[random.usize(..2)])
            .take(300 * 384)
            .collect();
        let line = "store -d sign.toml - --sim --frames 2 --fps 10000 --set color.curve=linear";
        let said = sandbox.feed(line, &frames).stderr;
        assert!(said.contains("are left out"), "{said}");
        assert_eq!(said.contains("--tolerance"), advises, "{said}");
    }
}
