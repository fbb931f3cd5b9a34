//! Several boards under one display file.

use crate::sandbox::Sandbox;
use image::{Rgb, RgbImage};

const WALL: &str = "-d sign.toml --set wall.across=2 --set wall.down=2";

fn picture(sandbox: &Sandbox) -> RgbImage {
    let mut random = fastrand::Rng::with_seed(1);
    let picture = RgbImage::from_fn(16, 32, |_, _| Rgb([(); 3].map(|()| random.u8(..2) * 255)));
    picture.save(sandbox.path("in.png")).unwrap();
    picture
}

#[test]
fn four_virtual_boards_show_one_picture_and_a_fault_lands_on_its_own_board() {
    let sandbox = Sandbox::new();
    let mut wanted = picture(&sandbox);
    assert_ne!(wanted[(12, 20)], Rgb([0; 3]));
    wanted[(12, 20)] = Rgb([0; 3]);
    sandbox
        .run(&format!(
            "play in.png {WALL} --sim --fault open:12,20 --out out.png"
        ))
        .text();
    assert_eq!(sandbox.picture("out.png"), wanted);
}

#[test]
fn the_map_of_a_wall_names_each_board_and_reads_back() {
    let sandbox = Sandbox::new();
    let csv = sandbox.run(&format!("map {WALL}")).text().to_owned();
    assert_eq!(csv.lines().count(), 1 + 4 * 8 * 16 * 3);
    for line in [
        "0,0,0,8,0,0,r",
        "1,0,0,8,8,0,r",
        "2,0,0,8,0,16,r",
        "3,15,0,31,15,31,b",
    ] {
        assert!(csv.lines().any(|found| found == line), "{line}");
    }
    sandbox.write("wall.csv", &csv);
    assert_eq!(
        sandbox
            .run("map -d sign.toml --set panel.map=wall.csv")
            .text(),
        csv
    );
}

#[test]
fn a_wall_needs_a_name_for_each_board_and_some_verbs_need_one_board() {
    let sandbox = Sandbox::new();
    let run = |line: &str| sandbox.run(&format!("{line} {WALL}"));
    run("pattern --port a").assert_refused(1, &["4 boards", "wall.serials"]);
    run("pattern --set wall.ports=a,b").assert_refused(1, &["wall.ports", "4 different"]);
    run("pattern --set wall.ports=a,b,c,a").assert_refused(1, &["a twice"]);
    run("pattern --set wall.ports=a,b,c,d").assert_refused(1, &["no port a"]);
    run("diag chain --sim").assert_refused(2, &["--board", "0 to 3"]);
    run("pattern --sim --vcd x.vcd").assert_refused(2, &["--board"]);
    run("map --board 4").assert_refused(2, &["no board 4"]);
    sandbox
        .run("map -d sign.toml --set wall.across=9 --set wall.down=9")
        .assert_refused(1, &["64 boards"]);
    assert!(sandbox.files().is_empty());
}

#[cfg(unix)]
#[test]
fn a_wall_plays_on_the_ports_that_are_there_and_names_the_one_that_is_not() {
    let sandbox = Sandbox::new();
    let wanted = picture(&sandbox);
    let board = sandbox.start(&format!("emulate {WALL} --board 3 --link d --out out.png"));
    let board = board.once(|| sandbox.path("d").exists());
    let outcome = sandbox.run(&format!("play in.png {WALL} --set wall.ports=a,b,c,d"));
    outcome.assert_refused(1, &["no port a"]);
    board.interrupt().text();
    let quarter = |x, y| {
        if x >= 8 && y >= 16 {
            wanted[(x, y)]
        } else {
            Rgb([0; 3])
        }
    };
    assert_eq!(
        sandbox.picture("out.png"),
        RgbImage::from_fn(16, 32, quarter)
    );
}
