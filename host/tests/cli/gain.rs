//! `gain`.

use crate::sandbox::Sandbox;

const TILE: &str = include_str!("../../../examples/tile-mbi5368.toml");

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tile.toml", TILE);
    sandbox
}

#[test]
fn gain_prints_what_was_really_set() {
    let line = "gain -d tile.toml --sim --json --set driver.rext_ohms=744 --set driver.gain=0.5 red=15mA lane1.chip2=0.3";
    let report = sandbox().run(line).json();
    for unit in report["units"].as_array().unwrap() {
        let gain = unit["gain"].as_f64().unwrap();
        let ma = unit["ma"].as_f64().unwrap();
        assert!((ma - gain * 18_750.0 / 744.0).abs() < 1e-9);
        match (
            unit["color"].as_str(),
            unit["lane"] == 1 && unit["chip"] == 2,
        ) {
            (_, true) => assert!((gain - 0.3).abs() < 0.002, "{unit}"),
            (Some("r"), _) => assert!((ma - 15.0).abs() < 0.1, "{unit}"),
            _ => assert_eq!((gain, unit["code"].as_u64()), (0.5, Some(0b11))),
        }
    }
}

#[test]
fn a_gain_that_cannot_be_is_refused_before_a_port_is_opened() {
    let sandbox = sandbox();
    for (rest, advice) in [
        ("0.5 --set driver.chip=MBI5169", "only the MBI5368"),
        (
            "--set driver.chip=MBI5169 --set driver.gain=0.5",
            "only the MBI5368",
        ),
        ("pink=0.5", "red=12mA"),
        ("nan", "red=12mA"),
        ("1.5", "0.084 to 1"),
        ("900mA", "mA with this R_ext"),
        ("lane7=0.5", "lanes 0 to 5"),
        (
            "red=0.5 --set panel.color_wiring=interleaved --set panel.lanes=8",
            "name lanes or chips",
        ),
    ] {
        let line = format!("gain -d tile.toml --port absent.tty {rest}");
        sandbox.run(&line).assert_refused(1, &[advice]);
    }
}

#[test]
fn check_takes_the_gain_into_its_currents() {
    let report = sandbox()
        .run("check -d tile.toml --json --set driver.rext_ohms=744 --set driver.gain=0.3")
        .json();
    assert!((report["current"]["led_ma"].as_f64().unwrap() - 7.56).abs() < 0.05);
}
