//! The text's style, the fonts that are offered, and the test patterns.

use super::{FONT, shown_by};
use crate::{
    sandbox::{Sandbox, wait_until},
    server::ServeProcess,
};
use image::{Rgb, RgbImage};
use serde_json::json;
use std::fs;

#[test]
fn text_takes_several_lines_a_size_and_an_offered_font() {
    let sandbox = Sandbox::new();
    fs::create_dir_all(sandbox.path("fonts/more")).unwrap();
    sandbox.write("fonts/more/Corner.bdf", FONT);
    sandbox.write("own.bdf", FONT);
    let server = ServeProcess::preview(&sandbox, "--http :0 --font fonts --font own.bdf");
    let choices = server.get("/api/choices").json(200);
    let fonts = choices["fonts"].as_array().unwrap();
    assert!(fonts.contains(&json!("5x7")) && fonts.ends_with(&[json!("Corner"), json!("own")]));
    assert_eq!(choices["size"], json!({"min": 4, "max": 256}));
    assert_eq!(
        server.get("/api/content").json(200),
        json!({"text": null, "pattern": null})
    );

    server.change(
        "text",
        json!({"text": "LL\nL", "font": "corner", "size": 6, "color": "red"}),
    );
    let art = "........ ........ ##..##.. ##..##.. ##..##.. ##..##.. ######## ######## \
               ..##.... ..##.... ..##.... ..##.... ..####.. ..####.. ........ ........";
    let rows: Vec<_> = art.split_whitespace().map(str::as_bytes).collect();
    let red = |x, y| u8::from(rows[y as usize][x as usize] == b'#') * 255;
    let wanted = RgbImage::from_fn(8, 16, |x, y| Rgb([red(x, y), 0, 0]));
    wait_until(|| server.picture().contains(&255));
    assert_eq!(server.picture(), wanted);
    assert_eq!(
        server.get("/api/content").json(200)["text"],
        json!({"text": "LL\nL", "font": "Corner", "size": 6, "speed": 30.0, "color": "#ff0000"})
    );

    server.change(
        "text",
        json!({"text": "ab\r\ncd", "font": "4x6", "size": null}),
    );
    server.status_once(|status| status["frames"] == 2);
    assert_eq!(
        server.picture(),
        shown_by(&sandbox, r"text ab\ncd --font 4x6")
    );
}

#[test]
fn a_wrong_style_is_refused_and_no_name_reaches_a_path() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("fonts")).unwrap();
    sandbox.write("fonts/good.bdf", FONT);
    sandbox.write("fonts/broken.ttf", "not a font");
    sandbox.write("private.bdf", FONT);
    let server = ServeProcess::preview(&sandbox, "--http :0 --font fonts");
    let unoffered = "offers no font of that name";
    for (key, value, advice) in [
        ("font", json!("private.bdf"), unoffered),
        ("font", json!("../private"), unoffered),
        ("font", json!(sandbox.path("private.bdf")), unoffered),
        ("font", json!("fonts/good.bdf"), unoffered),
        ("font", json!(""), unoffered),
        ("font", json!("broken"), "cannot use the font broken,"),
        ("size", json!(3), "4 to 256"),
        ("size", json!(-1), "such as"),
        ("speed", json!(0), "0.1 to 10000"),
        ("speed", json!(1e300), "0.1 to 10000"),
    ] {
        let answer = server
            .post("text", json!({"text": "L", key: value}).to_string())
            .json(400);
        let error = answer["error"].as_str().unwrap();
        assert!(
            error.contains(advice) && !error.contains("fonts/"),
            "{value}: {error}"
        );
    }
    server.assert_noted(&["fonts/broken.ttf"]);
    assert_eq!(server.get("/api/content").json(200)["text"], json!(null));
    assert_eq!(server.0.interrupt().json()["frames"], 0);
}

#[test]
fn a_font_that_cannot_be_offered_stops_the_start() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("empty")).unwrap();
    for (path, cause) in [
        ("absent.ttf", "no such file"),
        ("sign.toml", "cannot use the font"),
        ("empty", "has no font"),
    ] {
        sandbox
            .run(&format!("serve -d sign.toml --sim --http :0 --font {path}"))
            .assert_refused(1, &[path, cause]);
    }
}

#[test]
fn the_patterns_are_those_of_the_verb() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::preview(&sandbox, "--http :0");
    let help = sandbox.run("pattern --help");
    let lines = help
        .text()
        .lines()
        .skip_while(|line| !line.contains("Possible values"));
    let names: Vec<_> = lines
        .skip(1)
        .map_while(|line| Some(line.trim().strip_prefix("- ")?.split_once(':')?.0))
        .collect();
    let choices = server.get("/api/choices").json(200);
    let offered = choices["patterns"].as_array().unwrap().iter();
    let offered: Vec<_> = offered
        .map(|pattern| pattern["name"].as_str().unwrap())
        .collect();
    assert!(
        names.len() > 10 && offered == names,
        "{offered:?}, {names:?}"
    );
    for name in names {
        server.change("pattern", json!({"pattern": name}));
        assert_eq!(server.get("/api/content").json(200)["pattern"], name);
    }
    for (name, options) in [("corners", ""), ("walk", "--frames 1"), ("bars", "")] {
        let wanted = shown_by(&sandbox, &format!("pattern {name} {options}"));
        server.change("pattern", json!({"pattern": name}));
        wait_until(|| server.picture() == wanted);
    }

    // One pass of the sweep is 8 columns and 16 rows, and it goes on past that.
    server.change("pattern", json!({"pattern": "sweep"}));
    let frames = |status: &serde_json::Value| status["frames"].as_u64().unwrap();
    let before = frames(&server.status_once(|_| true));
    let status = server.status_once(|status| frames(status) > before + 30);
    assert_eq!(status["source"], "Page: pattern");
    let refusal = server.post("pattern", r#"{"pattern": "plaid"}"#).json(400);
    assert!(
        refusal["error"]
            .as_str()
            .unwrap()
            .contains("corners, sweep")
    );
}

#[test]
fn an_upload_whose_colour_profile_cannot_be_read_is_refused() {
    use image::{ExtendedColorType, ImageEncoder, codecs::png::PngEncoder};
    let sandbox = Sandbox::new();
    let server = ServeProcess::preview(&sandbox, "--http :0");
    let mut file = Vec::new();
    let mut encoder = PngEncoder::new(&mut file);
    encoder.set_icc_profile(vec![7; 300]).unwrap();
    encoder
        .write_image(&[255, 0, 0], 1, 1, ExtendedColorType::Rgb8)
        .unwrap();
    let answer = server.post("picture", file).json(400);
    assert!(
        answer["error"].to_string().contains("export it in sRGB"),
        "{answer}"
    );
}
