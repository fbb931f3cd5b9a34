//! Files as users stored them, in `tests/stored/VERSION`, `tests/stored/state-VERSION` and
//! `tests/stored/show-VERSION`. Neither they nor their figures may ever change.

use crate::sandbox::{Running, Sandbox};
use chainlight::testing::{self, Cancelled, Channel, display_file};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::layout::Layout;
use std::{fs, path::Path, sync::mpsc::channel, time::Duration};

/// Each display's LEDs, the CRC-32 of its printed map, and its highest LED current in mA.
const VERSION_1: [(&str, usize, u32, f64); 14] = [
    ("bands", 16 * 20 * 3, 0xc6348ee8, 20.0),
    ("described", 32 * 32 * 3, 0x1f13b0e7, 19.8),
    ("digits", 7, 0xbaf2bd81, 20.0),
    ("gain", 16 * 8 * 3, 0x97c7ed4f, 15.0),
    ("grid", 64 * 32 * 3, 0x9210382b, 20.0),
    ("hub12", 32 * 16, 0x5e3f0977, 20.2),
    ("hub75", 64 * 64 * 3, 0xc0899dde, 20.0),
    ("mapped", 5, 0x11e28e8b, 20.2),
    ("marked", 64 * 32 * 3, 0x8fd91aec, 19.9),
    ("passes", 32 * 16 * 2, 0x362b6aad, 20.0),
    ("placed", (2 * 32 + 16) * 16 * 3, 0x2b70449d, 20.0),
    ("static", 8 * 16 * 3, 0xa3b5f447, 10.0),
    ("unequal", 48 * 2 * 2, 0xe1d904ab, 20.0),
    ("wall", 32 * 16 * 3, 0x8240f2e7, 20.0),
];

/// The light of white in the slot table of the stored show.
const WHITE_OF_SHOW_1: f64 = 0.8008;

#[test]
fn every_file_of_version_1_opens_to_the_same_display() {
    let sandbox = Sandbox::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1");
    let paths = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let displays = paths.filter(|path| path.extension().unwrap() == "toml");
    assert_eq!(displays.count(), VERSION_1.len());
    for (name, leds, checksum, milliamps) in VERSION_1 {
        let file = folder.join(name).with_extension("toml");
        let run = |line| Running::start(sandbox.command(line).arg(&file)).finish();
        let map = run("map -d");
        let found = (
            map.text().lines().count() - 1,
            crc32fast::hash(map.text().as_bytes()),
        );
        assert_eq!(found, (leds, checksum), "{name}");
        // With no R-EXT in the file the current is an assumption. Some layouts need their OE resistor too.
        let report = match fs::read_to_string(&file).unwrap().contains("rext_ohms") {
            true => run("check --json --set board.oe_resistor=true -d"),
            false => run("check --json --set board.oe_resistor=true --set driver.rext_ohms=930 -d"),
        };
        let found = report.json()["current"]["led_ma"].as_f64().unwrap();
        assert!((found - milliamps).abs() < 0.1, "{name}: {found}");
    }
}

#[test]
fn every_state_file_of_version_1_shows_the_same_and_is_left_as_it_is() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/state-1");
    // For each file, the command that shows the same, and what the status gives as source and brightness.
    let files = [
        (
            "text",
            r"text A\nB --font 4x6 --size 6 --color red",
            "Page: text",
            1.0,
        ),
        (
            "picture",
            "pattern green --brightness 0.25",
            "Page: picture",
            0.25,
        ),
        ("pattern", "pattern corners", "Page: pattern", 1.0),
        ("blank", "pattern white --brightness 0", "Page: blank", 1.0),
    ];
    assert_eq!(fs::read_dir(&folder).unwrap().count(), files.len());
    for (name, same, source, brightness) in files {
        let sandbox = Sandbox::new();
        let stored = fs::read(folder.join(name).with_extension("state")).unwrap();
        sandbox.write("state", &stored);
        let run = |line: &str| {
            sandbox
                .run(&format!("{line} -d sign.toml --sim --json"))
                .json()
        };
        let status = run("serve --ddp :0 --state state --frames 1 --out served.png");
        assert_eq!(status["source"], source);
        assert_eq!(status["brightness"], brightness, "{name}");
        run(&format!("{same} --out same.png"));
        let [served, same] = ["served.png", "same.png"].map(|name| sandbox.picture(name));
        // Brightness that is set while running uses another slot table than one that is planned for.
        let mut codes = served.iter().zip(same.iter());
        assert!(codes.all(|(a, b)| a.abs_diff(*b) <= 4), "{name}");
        assert_eq!(fs::read(sandbox.path("state")).unwrap(), stored, "{name}");
    }
}

/// `sign.show` is the flash from 0x20000 on, and `sign.png` has its three frames one below the other.
#[test]
fn the_show_of_version_1_plays_the_same_frames_at_the_same_pace() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/show-1");
    let loaded = display_file::load(&folder.join("sign.toml"), &[]).unwrap();
    let flash = [
        vec![0xFF; 0x2_0000],
        fs::read(folder.join("sign.show")).unwrap(),
    ]
    .concat();
    let wanted = image::open(folder.join("sign.png")).unwrap().into_rgb8();
    let wire = testing::power_on(&loaded.display);
    let (sender, exposures) = channel();
    let mut board = wire.board();
    board.on_exposure(Box::new(move |exposure| drop(sender.send(exposure))));
    board.flash.program(&flash);
    board.run(Duration::from_millis(120));
    assert_eq!(
        (board.panel.violations(), board.flash.violations()),
        (&[][..], &[][..])
    );
    drop(board);

    let seen: Vec<_> = exposures.try_iter().collect();
    assert_eq!(seen.len(), 6);
    let frames = wanted.chunks(wanted.len() / 3).cycle();
    for ((exposure, frame), index) in seen.iter().zip(frames).zip(0..) {
        let codes = exposure.to_rgb(&loaded.display.map, WHITE_OF_SHOW_1);
        assert!(
            codes.iter().zip(frame).all(|(a, b)| a.abs_diff(*b) <= 1),
            "{index}"
        );
        let millis = (exposure.at - seen[0].at).as_secs_f64() * 1e3;
        assert!((millis - f64::from(20 * index)).abs() < 1.0, "{millis}");
    }
    let mut channel = Channel::new(Box::new(wire), Cancelled::default());
    let identity = channel.identify().unwrap();
    assert_eq!(
        channel.stored_show(identity).unwrap().unwrap().to_string(),
        "\"frames\", 3 frames in 0.06 s at 16x8, playing"
    );
}

/// A flashed board reports these, so another value would ask for a needless reflash.
#[test]
fn the_built_in_layouts_keep_their_identities() {
    for (name, id) in [
        ("parallel16", 0x1d0cac0f),
        ("hub75", 0x6cade07a),
        ("hub75x2", 0x94172776),
        ("hub75x2-pmod", 0xe2d80099),
        ("diag8", 0x39684db4),
        ("hub12", 0x2d99a6c7),
        ("parallel32", 0x90887ebd),
        ("hub75x4", 0xa41ca16e),
        ("hub75s", 0x1ac5807b),
        ("hub75sx2", 0x3b6080b9),
    ] {
        assert_eq!(Layout::builtin(name).unwrap().id, id, "{name}");
    }
}
