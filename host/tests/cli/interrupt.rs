//! Ctrl-C.

use crate::sandbox::{Running, Sandbox, speckle};
use std::io::Write;

#[test]
fn ctrl_c_ends_a_stream_with_its_report_and_a_whole_file() {
    let sandbox = Sandbox::new();
    let (reader, mut writer) = std::io::pipe().unwrap();
    // More than the command reads ahead, so an empty pipe means that it is playing.
    writer.write_all(&speckle(1).into_raw().repeat(40)).unwrap();
    // At this rate the first frame lasts a whole period, and so has its exact light.
    let mut command = sandbox.command("play -d sign.toml --sim - --fps 1000 --out out.gif --json");
    let running = Running::start(command.stdin(reader.try_clone().unwrap()));
    let running = running.once(|| rustix::io::ioctl_fionread(&reader).unwrap() == 0);
    let report = running.interrupt().json();
    assert!(
        (1..=40).contains(&report["frames"].as_u64().unwrap()),
        "{report}"
    );
    assert_eq!(sandbox.animation("out.gif")[0].0, speckle(1));
    assert_eq!(sandbox.files(), ["out.gif"]);
}

#[test]
fn ctrl_c_at_the_first_moment_leaves_no_temporary_file() {
    for verb in ["pattern", "off"] {
        let sandbox = Sandbox::new();
        let running = sandbox.start(&format!(
            "{verb} -d sign.toml --sim --out out.png --hold 3600000"
        ));
        let outcome = running.once(|| !sandbox.files().is_empty()).interrupt();
        if outcome.status == Some(0) {
            assert_eq!(sandbox.picture("out.png").dimensions(), (8, 16));
            assert_eq!(sandbox.files(), ["out.png"]);
        } else {
            outcome.assert_refused(1, &["nothing was written"]);
            assert_eq!(sandbox.files(), [""; 0]);
        }
    }
}
