//! State files that are damaged, cut off, too new, or impossible to write.

use super::{
    png,
    state::{start, status},
};
use crate::{
    http::send,
    sandbox::{Running, SIGN, Sandbox, speckle, wait_until},
    server::ServeProcess,
};
use serde_json::{Value, json};
use std::{fs, process::Command};

/// A state file with a right checksum, made as `docs/files.md` describes.
fn state_file(header: Value, picture: &[u8]) -> Vec<u8> {
    let rest = [format!("{header}\n").as_bytes(), picture].concat();
    let first = format!("chainlight-state {:08x}\n", crc32fast::hash(&rest));
    [first.into_bytes(), rest].concat()
}

fn showing(kind: &str) -> Value {
    json!({"version": 1, "width": 8, "height": 16, "showing": kind})
}

#[test]
fn each_damaged_file_is_set_aside_under_a_name_of_its_own() {
    let sandbox = Sandbox::new();
    let sound = state_file(showing("picture"), &png(&speckle(1)));
    let damaged = [&sound[..sound.len() - 1], &[], &[0; 4096]];
    for (number, bytes) in (1..).zip(damaged) {
        sandbox.write("state", bytes);
        let server = start(&sandbox, "");
        server.assert_noted(&["is damaged", &format!("state.damaged-{number}")]);
        assert_eq!(status(&server)["source"], Value::Null);
        assert!(
            status(&server)["warnings"]
                .to_string()
                .contains("is damaged")
        );
        server.change("blank", json!({}));
        assert_eq!(status(&server)["warnings"], json!([]));
    }
    for (number, bytes) in (1..).zip(damaged) {
        let aside = sandbox.path(&format!("state.damaged-{number}"));
        assert_eq!(fs::read(aside).unwrap(), bytes);
    }
    assert_eq!(status(&start(&sandbox, ""))["source"], "Page: blank");
}

#[test]
fn a_sound_file_whose_picture_cannot_be_shown_is_kept() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "state",
        state_file(showing("picture"), b"a format of the future"),
    );
    let server = start(&sandbox, "--ddp :0");
    server.assert_noted(&["what was saved cannot be shown"]);
    server.send_ddp(&speckle(1));
    wait_until(|| server.picture() == speckle(1));
    server.change("brightness", json!({"brightness": 0.5}));
    assert!(sandbox.read("state").ends_with("a format of the future"));
}

#[test]
fn a_newer_file_and_a_wrong_path_stop_the_start_and_nothing_is_touched() {
    let sandbox = Sandbox::new();
    let newer = state_file(json!({"version": 2, "playlist": []}), b"");
    sandbox.write("newer", &newer);
    fs::create_dir(sandbox.path("folder")).unwrap();
    for (path, status, advice) in [
        ("newer", 1, "has version 2"),
        ("absent/state", 1, "create its folder"),
        ("folder", 1, "it is a folder"),
        ("./sign.toml", 2, "a file of its own"),
    ] {
        sandbox
            .run(&format!(
                "serve -d sign.toml --sim --http :0 --state {path}"
            ))
            .assert_refused(status, &[path, advice]);
    }
    assert_eq!(sandbox.files(), ["folder", "newer"]);
    assert_eq!(fs::read(sandbox.path("newer")).unwrap(), newer);
    assert_eq!(sandbox.read("sign.toml"), SIGN);
}

/// A limit on the size of files has the system kill the server in the middle of its write.
#[test]
fn a_write_that_is_cut_off_leaves_the_old_state_and_its_leftover_is_removed() {
    let sandbox = Sandbox::new();
    let old = state_file(showing("picture"), &png(&speckle(1)));
    sandbox.write("state", &old);
    // Bytes after the end of a PNG make no difference to it.
    let large = [png(&speckle(2)), vec![0; 1 << 20]].concat();
    let leftovers = || {
        let mut names = sandbox.files();
        names.retain(|name| name.ends_with(".tmp"));
        names
    };
    for _ in 0..2 {
        let line = "ulimit -c 0; ulimit -f 256; exec \"$0\" serve -d sign.toml --sim=preview --http :0 --state state";
        let mut shell = Command::new("sh");
        shell.args(["-c", line, env!("CARGO_BIN_EXE_chainlight")]);
        let server = ServeProcess::ready(Running::start(shell.current_dir(sandbox.path(""))));
        let _unanswered = send(server.address("Page"), "POST /api/picture", &[], &large);
        assert_eq!(server.0.finish().status, None);
        assert_eq!(leftovers().len(), 1);
        assert_eq!(fs::read(sandbox.path("state")).unwrap(), old);
    }
    start(&sandbox, "--frames 1").0.finish().text();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
    assert_eq!(sandbox.files(), ["out.png", "state"]);
}

#[test]
fn a_write_that_fails_is_reported_and_tried_again_while_the_display_goes_on() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("disk")).unwrap();
    let start = || ServeProcess::preview(&sandbox, "--http :0 --state disk/state");
    let mut server = start();
    server.change("blank", json!({}));
    fs::rename(sandbox.path("disk"), sandbox.path("unplugged")).unwrap();
    for name in ["blue", "red"] {
        let answer = server
            .post("pattern", json!({"pattern": name}).to_string())
            .json(200);
        let warning = answer["warnings"][0].as_str().unwrap();
        assert!(
            warning.contains("not saved") && warning.contains("disk/state"),
            "{warning}"
        );
        assert_eq!(status(&server)["save_error"], warning);
    }
    wait_until(|| server.picture()[(0, 0)].0 == [255, 0, 0]);
    assert_eq!(server.0.output(1).matches("not saved").count(), 1);

    fs::rename(sandbox.path("unplugged"), sandbox.path("disk")).unwrap();
    server.0.line_after(1, "saved again");
    assert_eq!(status(&server)["save_error"], Value::Null);
    server.kill();
    assert_eq!(start().get("/api/content").json(200)["pattern"], "red");
}
