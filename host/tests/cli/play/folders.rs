//! Files that cannot be played, in a folder and by name.

use super::{PLAY, PLAY_ON_PINS};
use crate::sandbox::{Sandbox, speckle};
use std::fs;

/// Two good pictures in `album`, among four bad files.
fn album() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("album")).unwrap();
    for seed in [2, 4] {
        speckle(seed)
            .save(sandbox.path(&format!("album/{seed}.png")))
            .unwrap();
    }
    let whole = fs::read(sandbox.path("album/2.png")).unwrap();
    sandbox.write("album/1.png", &whole[..whole.len() / 2]);
    sandbox.write("album/3.fseq", b"PSEQ\x20\0\0\x02\x20\0");
    sandbox.write("album/3.gif", "");
    sandbox.write("album/5.mp4", "This is no video.");
    sandbox
}

#[test]
fn each_bad_file_in_a_folder_gets_one_note_and_the_status_says_so_at_the_end() {
    for (options, seeds) in [("", &[2, 4][..]), ("--loop --frames 5", &[2, 4, 2, 4, 2])] {
        let sandbox = album();
        let outcome = sandbox.run(&format!(
            "{PLAY_ON_PINS} album --seconds 0.02 --out out.gif {options}"
        ));
        let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
        assert!(
            outcome.status == Some(1) && report["frames"] == seeds.len(),
            "{outcome:?}"
        );
        let wanted: Vec<_> = seeds.iter().map(|&seed| (speckle(seed), 20)).collect();
        assert_eq!(sandbox.animation("out.gif"), wanted);
        for note in [
            "1.png: it is damaged",
            "3.fseq: it is an FSEQ",
            "3.gif: it is empty",
            "5.mp4: it is not in a picture or video format",
            "1.png and 3 more",
        ] {
            assert_eq!(
                outcome.stderr.matches(note).count(),
                1,
                "{note}: {outcome:?}"
            );
        }
    }
}

#[test]
fn a_bad_file_that_is_named_ends_the_list_and_so_does_a_folder_of_nothing_else() {
    let sandbox = album();
    for (files, cause) in [
        ("album/2.png album/1.png album/4.png", "cut short"),
        ("album/2.png album/3.fseq", "xLights"),
    ] {
        let outcome = sandbox.run(&format!("{PLAY} {files} --seconds 0.02"));
        outcome.assert_refused(1, &[cause]);
    }
    for name in ["album/2.png", "album/4.png"] {
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    let outcome = sandbox.run(&format!("{PLAY} album"));
    outcome.assert_refused(1, &["1.png", "3.fseq", "3.gif", "5.mp4"]);
}
