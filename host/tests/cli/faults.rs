//! `--fault` on the virtual board.

use crate::sandbox::Sandbox;
use image::{Rgb, RgbImage};

#[test]
fn broken_leds_and_lanes_are_dark_in_the_picture() {
    let sandbox = Sandbox::new();
    let mut wanted = RgbImage::from_pixel(8, 16, Rgb([255; 3]));
    wanted.save(sandbox.path("white.png")).unwrap();
    let faults = "--fault open:1,2,g --fault short:7,15 --fault break:4,0";
    sandbox
        .run(&format!(
            "play -d sign.toml --sim white.png --out seen.png {faults}"
        ))
        .text();
    wanted.put_pixel(1, 2, Rgb([255, 0, 255]));
    wanted.put_pixel(7, 15, Rgb([0; 3]));
    (0..8).for_each(|x| wanted.put_pixel(x, 4, Rgb([0; 3])));
    assert_eq!(sandbox.picture("seen.png"), wanted);
}

#[test]
fn a_fault_that_cannot_be_is_wrong_usage() {
    let sandbox = Sandbox::new();
    for (fault, advice) in [
        ("melt:1,1", "break:LANE,CHIP"),
        ("open:1", "open:X,Y"),
        ("open:-1,0", "`-1` is not a number"),
        ("open:1,1,pink", "r, g or b"),
        ("open:8,0", "X is 0 to 7"),
        ("short:0,0,w", "chainlight map"),
        ("break:16,0", "lanes 0 to 15"),
        ("break:0,2", "chips 0 to 1"),
        ("break:0,1 --fault length:0,1", "chips 0 to 0"),
        ("stuck:0,2", "0 or 1"),
        ("stuck:0,1", "diag8"),
        ("length:0,0", "1 to 4096"),
    ] {
        let line = format!("off -d sign.toml --sim --out seen.png --fault {fault}");
        sandbox.run(&line).assert_refused(2, &[advice]);
    }
    sandbox
        .run("demo --port absent --fault open:0,0")
        .assert_refused(2, &["add --sim"]);
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn the_trace_has_sdo_one_delay_after_the_clock_and_a_stuck_line_high() {
    let sandbox = Sandbox::new();
    let chips = "--set driver.chip=MBI5168 --set board.layout=diag8 --set panel.lanes=8";
    let run = "--sim --frames 1 --hold 0.2 --out seen.png --vcd pins.vcd --fault stuck:7,1";
    sandbox
        .run(&format!("pattern -d sign.toml {chips} {run}"))
        .text();
    let trace = sandbox.read("pins.vcd");
    let id = |port: &str| {
        let declaration = trace.lines().find(|line| line.contains(port)).unwrap();
        declaration.split(' ').nth(3).unwrap()
    };
    let rising = format!("1{}", id("led_clk"));
    let sdo = format!(" {}", id("led_sdo"));
    let mut now = 0;
    let mut rose = None;
    let mut changes = 0;
    for line in trace.lines() {
        if let Some(time) = line.strip_prefix('#') {
            now = time.parse::<u64>().unwrap();
        } else if line == rising {
            rose = Some(now);
        } else if let Some((levels, rose)) = line.strip_suffix(&sdo).zip(rose) {
            assert_eq!((now - rose, &levels[..2]), (20_000, "b1"));
            changes += 1;
        }
    }
    assert!(changes > 10, "{changes}");
}
