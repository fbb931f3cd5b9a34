//! A virtual panel that is not the one in the display file.

use crate::sandbox::{SIGN, Sandbox, speckle};
use image::imageops::flip_horizontal;

#[test]
fn the_picture_is_what_the_other_panel_makes_of_the_pins() {
    let sandbox = Sandbox::new();
    sandbox.write("real.toml", format!("{SIGN}grid.mirror = true"));
    speckle(1).save(sandbox.path("in.png")).unwrap();
    sandbox
        .run("play in.png -d sign.toml --sim --panel real.toml --out out.png")
        .text();
    assert_eq!(sandbox.picture("out.png"), flip_horizontal(&speckle(1)));
}

#[test]
fn a_panel_on_other_pins_or_a_real_board_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "real.toml",
        include_str!("../../../examples/hub12-64x32.toml"),
    );
    let line = "pattern red -d sign.toml --panel real.toml";
    sandbox
        .run(&format!("{line} --sim"))
        .assert_refused(1, &["`hub12`", "same board.layout"]);
    sandbox
        .run(&format!("{line} --port absent.tty"))
        .assert_refused(2, &["--panel", "--sim"]);
}
