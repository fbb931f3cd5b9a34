//! Files that change under a running sign.

use crate::{
    sandbox::{SIGN, Sandbox, speckle, wait_until},
    server::ServeProcess,
};
use image::RgbImage;
use serde_json::json;
use std::{fs, thread::sleep, time::Duration};

fn serve(sandbox: &Sandbox, options: &str) -> ServeProcess {
    let line = format!("serve -d sign.toml --sim=preview --http :0 {options}");
    ServeProcess::ready(sandbox.start(&line))
}

/// The seeds of the pictures in `out.gif`, in order and without repeats.
fn seeds_shown(sandbox: &Sandbox) -> Vec<u64> {
    let seed = |(frame, _): (RgbImage, _)| (0..9).find(|&seed| speckle(seed) == frame).unwrap();
    let mut seeds = Vec::from_iter(sandbox.animation("out.gif").into_iter().map(seed));
    seeds.dedup();
    seeds
}

#[test]
fn a_looped_picture_stays_while_a_script_rewrites_it() {
    let sandbox = Sandbox::new();
    let now = sandbox.path("now.png");
    speckle(1).save(&now).unwrap();
    let line = "play -d sign.toml now.png --loop --sim=preview --out out.gif -vv";
    let mut player = sandbox.start(line);
    player.line_after(1, "Show");
    sandbox.write("now.png", "");
    player.line_after(1, "it is empty");
    for cut in [true, false] {
        speckle(2).save(sandbox.path("next.png")).unwrap();
        let whole = fs::read(sandbox.path("next.png")).unwrap();
        fs::remove_file(&now).unwrap();
        sleep(Duration::from_millis(300));
        sandbox.write("now.png", &whole[..whole.len() >> u8::from(cut)]);
        let frames = player.output(1).matches("Show").count();
        wait_until(|| player.output(1).matches("Show").count() > frames + 8);
    }
    let outcome = player.interrupt();
    outcome.text();
    assert_eq!(outcome.stderr.matches("Skipping").count(), 1);
    assert_eq!(seeds_shown(&sandbox), [1, 2]);
}

#[test]
fn a_looping_folder_takes_new_files_and_forgets_removed_ones() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("ads")).unwrap();
    let path = |seed: u64| sandbox.path(&format!("ads/{seed}.png"));
    speckle(1).save(path(1)).unwrap();
    let server = serve(&sandbox, "--idle ads");
    let line = "play -d sign.toml ads --loop --seconds 0.05 --sim=preview --out out.gif -vv";
    let mut player = sandbox.start(line);
    player.line_after(1, "Show");
    wait_until(|| server.picture() == speckle(1));
    speckle(2).save(path(2)).unwrap();
    fs::remove_file(path(1)).unwrap();
    wait_until(|| server.picture() == speckle(2));
    let frames = player.output(1).matches("Show").count();
    wait_until(|| player.output(1).matches("Show").count() > frames + 8);
    player.interrupt().text();
    assert_eq!(seeds_shown(&sandbox).last(), Some(&2));
    fs::remove_file(path(2)).unwrap();
    wait_until(|| server.picture() == RgbImage::new(8, 16));
    speckle(3).save(path(3)).unwrap();
    wait_until(|| server.picture() == speckle(3));
}

#[test]
fn a_reload_says_what_changed_and_never_weakens_the_current_limit() {
    let sandbox = Sandbox::new();
    let limited = format!("{SIGN}power.limit_amps = 2\n");
    sandbox.write("sign.toml", &limited);
    let mut server = serve(&sandbox, "");
    server.change("pattern", json!({"pattern": "white"}));
    server.status_once(|status| status["amps"].as_f64() > Some(1.8));
    for (text, cause) in [
        (SIGN.into(), "removes"),
        (limited.replace("= 2\n", "= 3\n"), "raises"),
        (limited.replace("930", "9300"), "lowers the LED current"),
        (
            limited.replace("MBI5025", "FM6124"),
            "changes the driver chip",
        ),
        (
            limited.replace("width", "data = 'active-low', width"),
            "changes the chains",
        ),
    ] {
        sandbox.write("sign.toml", text);
        let refusal = format!("Keeping the old settings: the file {cause}");
        assert!(server.0.line_after(1, &refusal).contains("restart"));
        server.status_once(|status| {
            assert!(status["amps"].as_f64() <= Some(2.0), "{status}");
            true
        });
    }
    sandbox.write("sign.toml", limited.replace("= 2\n", "= 1\n"));
    let changes = server.0.line_after(1, "Reloaded sign.toml: ");
    assert_eq!(changes, "power.limit_amps is 1, and was 2");
    server.status_once(|status| status["amps"].as_f64() <= Some(1.0));
}

#[test]
fn a_file_that_is_half_saved_is_not_loaded() {
    let sandbox = Sandbox::new();
    let dim = format!("{SIGN}color.brightness = 0.1\n");
    sandbox.write("sign.toml", &dim);
    let mut server = serve(&sandbox, "");
    sandbox.write("sign.toml", SIGN);
    sleep(Duration::from_millis(400));
    sandbox.write("sign.toml", format!("{dim}color.red = 0.5\n"));
    let changes = server.0.line_after(1, "Reloaded sign.toml: ");
    assert_eq!(changes, "color.red is 0.5, and was not set");
}

#[test]
fn a_repaired_correction_is_noticed_and_the_pages_dimming_stays() {
    let sandbox = Sandbox::new();
    let mut server = serve(&sandbox, "--out out.png");
    server.change("pattern", json!({"pattern": "white"}));
    server.change("brightness", json!({"brightness": 0.25}));
    sandbox.write("dim.csv", "x,y,factor\n0,0,none\n");
    sandbox.write("sign.toml", format!("{SIGN}color.correction = 'dim.csv'\n"));
    server.0.line_after(1, "Keeping the old settings");
    let amps = server.get("/api/status").json(200)["amps"].as_f64();
    let dark: String = (0..16).map(|y| format!("0,{y},0\n")).collect();
    sandbox.write("dim.csv", format!("x,y,factor\n{dark}"));
    server
        .0
        .line_after(1, "Reloaded sign.toml: color.correction");
    let status = server.status_once(|status| status["amps"].as_f64() < amps.map(|it| 0.9 * it));
    assert_eq!(status["brightness"], 0.25);
    server.0.interrupt().text();
    // A quarter of the light is 137 in sRGB.
    let light = sandbox.picture("out.png");
    assert!(light[(0, 0)][0] == 0 && light[(1, 0)][0].abs_diff(137) <= 4);
}
