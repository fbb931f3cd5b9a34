//! No output replaces an input, or a file of another kind that a pattern has named.

use crate::sandbox::{Running, SIGN, Sandbox, speckle};
use std::{fs, os::unix::fs::symlink, path::Path};

/// The bytes of every file below `folder`.
fn contents(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let mut all = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
        match path.is_dir() {
            true => all.extend(contents(&path)),
            false => all.push((path.display().to_string(), fs::read(&path).unwrap())),
        }
    }
    all.sort();
    all
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("photos")).unwrap();
    for name in ["logo.png", "photos/a.jpg", "photos/b.jpg", "photos/c.png"] {
        speckle(1).save(sandbox.path(name)).unwrap();
    }
    sandbox.prebuild("");
    sandbox
}

#[test]
fn no_verb_replaces_one_of_its_inputs_under_any_path() {
    let sandbox = sandbox();
    symlink("logo.png", sandbox.path("link.png")).unwrap();
    fs::hard_link(sandbox.path("logo.png"), sandbox.path("twin.png")).unwrap();
    sandbox.write("panel.toml", SIGN);
    sandbox.write("map.csv", sandbox.run("map -d sign.toml").text());
    sandbox.write("font.png", crate::api::FONT);
    sandbox.write(
        "top.pcf",
        sandbox
            .run("pcf parallel16")
            .text()
            .replace("set_io flash_", "#"),
    );
    (sandbox.run("store -d sign.toml logo.png --image sign.bin")).text();
    let before = contents(&sandbox.path(""));
    let preview = "-d sign.toml --sim=preview";
    for line in [
        format!("play logo.png {preview} --out logo.png"),
        format!("play logo.png {preview} --out photos/../link.png"),
        format!("play link.png {preview} --out twin.png"),
        format!("play photos {preview} --out photos/c.png"),
        format!("play - {preview} --out logo.png"),
        format!("pattern {preview} --set color.correction=logo.png --out logo.png"),
        format!("text L {preview} --font font.png --out font.png"),
        format!("serve --ddp :0 {preview} --idle photos --out photos/c.png"),
        format!("serve --ddp :0 {preview} --idle photos --state photos/a.jpg"),
        format!("serve --ddp :0 {preview} --panel panel.toml --state panel.toml"),
        format!("store logo.png {preview} --out logo.png"),
        "store logo.png -d sign.toml --image logo.png".into(),
        "store logo.png -d sign.toml --image sign.toml".into(),
        "pattern -d sign.toml --sim --vcd sign.toml".into(),
        "pattern -d sign.toml --set panel.map=map.csv --sim --vcd map.csv".into(),
        "emulate -d sign.toml --link tty --flash sign.bin --vcd sign.bin".into(),
        "generate -d sign.toml --set board.layout=top.pcf --out .".into(),
        "init top.pcf --layout top.pcf --size 8x16 --force".into(),
        format!("identify {preview} --panel panel.toml panel.toml --force"),
    ] {
        let logo = fs::File::open(sandbox.path("logo.png")).unwrap();
        let mut command = sandbox.command(&line);
        if line.starts_with("play -") {
            command.stdin(logo);
        }
        let outcome = Running::start(&mut command).finish();
        assert_eq!(outcome.status, Some(2), "{line}: {outcome:?}");
        outcome.assert_refused(2, &["also reads it", "a file of its own"]);
        assert!(contents(&sandbox.path("")) == before, "{line}");
    }
}

#[test]
fn an_image_or_a_trace_replaces_only_its_own_kind() {
    let sandbox = sandbox();
    let before = contents(&sandbox.path(""));
    for (line, kind) in [
        (
            "store --image photos/a.jpg photos/b.jpg",
            "not a flash image",
        ),
        (
            "store --image build/top.bin photos/b.jpg",
            "not a flash image",
        ),
        (
            "play --sim --vcd photos/a.jpg photos/b.jpg",
            "not a waveform",
        ),
    ] {
        (sandbox.run(&format!("{line} -d sign.toml"))).assert_refused(1, &[kind]);
        assert!(contents(&sandbox.path("")) == before, "{line}");
    }
    sandbox.write("empty.bin", "");
    for _ in 0..2 {
        let line = "store -d sign.toml logo.png --image empty.bin --sim --vcd pins.vcd";
        sandbox.run(line).text();
    }
}
