//! `store`, and what `flash`, `status` and `doctor` say of a stored show.

use crate::sandbox::{BITSTREAM, Sandbox, speckle};
use std::fs;

const SHOW_ADDRESS: usize = 0x2_0000;

/// With three pictures, which last 20 ms each as [`PICTURES`].
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for seed in 0..3 {
        speckle(seed)
            .save(sandbox.path(&format!("{seed}.png")))
            .unwrap();
    }
    sandbox
}

const PICTURES: &str = "store -d sign.toml 0.png 1.png 2.png --fps 50";

#[test]
fn the_virtual_board_loops_the_show_for_as_many_frames_as_are_asked() {
    let sandbox = sandbox();
    for engine in ["verilator", "preview"] {
        let run = |options: &str| {
            let line = format!("{PICTURES} --sim={engine} --out out.gif --json {options}");
            (sandbox.run(&line).json(), sandbox.animation("out.gif"))
        };
        let (report, frames) = run("--frames 5");
        let wanted: Vec<_> = [0, 1, 2, 0, 1].map(|seed| (speckle(seed), 20)).into();
        assert!(frames == wanted, "{engine}");
        assert!(
            report["frames"] == 3 && report["seconds"] == 0.06,
            "{report}"
        );
        let number = |key: &str| report[key].as_f64().unwrap();
        assert_eq!(
            number("bytes") + number("free_bytes"),
            ((1 << 24) - SHOW_ADDRESS) as f64
        );
        assert!(number("first_frame_ms") < 200.0, "{report}");
        assert!(run("").1 == wanted[..3], "{engine}");
    }
}

#[test]
fn a_show_plays_where_modules_have_different_colour_orders() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mixed.toml",
        "version = 1\nboard.layout = 'hub75'\ndriver.chip = 'FM6124'\npanel = { width = 64, height = 8, scan_rows = 4 }\n\
         grid.modules = [{ x = 64, y = 0 }, { x = 0, y = 0, colors = 'rbg' }]",
    );
    let [stored, live] = ["store --text", "text"].map(|verb| {
        sandbox
            .run(&format!(
                "{verb} hi --crisp --color yellow -d mixed.toml --sim --out out.png"
            ))
            .text();
        sandbox.picture("out.png")
    });
    assert!(stored == live && live.contains(&255));
}

#[test]
fn text_scrolls_as_it_does_over_the_link() {
    let sandbox = Sandbox::new();
    let options = "-d sign.toml --sim=preview --color amber --speed 50 --scroll left --frames 12";
    sandbox
        .run(&format!("store --text Hi {options} --out a.gif"))
        .text();
    sandbox
        .run(&format!("text Hi {options} --out b.gif"))
        .text();
    let [stored, sent] = ["a.gif", "b.gif"].map(|name| sandbox.animation(name));
    assert!(stored.len() > 5 && stored.iter().map(|f| &f.0).eq(sent.iter().map(|f| &f.0)));
}

#[test]
fn the_trace_has_the_flashs_pins_from_the_command_that_wakes_it() {
    let sandbox = sandbox();
    sandbox
        .run("store -d sign.toml 0.png --sim --vcd pins.vcd")
        .text();
    let trace = sandbox.read("pins.vcd");
    let id = |name: &str| {
        let line = trace.lines().find(|line| line.contains(name)).unwrap();
        line.split(' ').nth(3).unwrap()
    };
    let [select, clock, mosi, miso] =
        ["flash_cs_n", "flash_sck", "flash_mosi", "flash_miso"].map(id);
    let (mut transfers, mut levels) = (Vec::<Vec<[bool; 2]>>::new(), [false; 2]);
    for (level, id) in trace.lines().filter_map(|line| line.split_at_checked(1)) {
        match (level, id) {
            ("0", id) if id == select => transfers.push(Vec::new()),
            ("1", id) if id == clock => transfers.last_mut().unwrap().push(levels),
            (_, id) if id == mosi => levels[0] = level == "1",
            (_, id) if id == miso => levels[1] = level == "1",
            _ => {}
        }
    }
    let sent = |transfer: &[[bool; 2]]| -> Vec<u8> {
        let byte = |bits: &[[bool; 2]]| {
            bits.iter()
                .fold(0, |byte, bit| byte << 1 | u8::from(bit[0]))
        };
        transfer.chunks(8).take(4).map(byte).collect()
    };
    assert_eq!(sent(&transfers[0]), [0xAB]);
    assert_eq!(sent(&transfers[1]), [0x03, 0x02, 0x00, 0x00]);
    assert!(transfers[1].iter().any(|bit| !bit[1]));
}

#[test]
fn an_image_has_the_bitstream_and_then_the_show_and_a_wall_gets_one_for_each_board() {
    let sandbox = sandbox();
    sandbox.prebuild("");
    let text = sandbox.run_without_tools(&format!("{PICTURES} --frames 2 --image sign.bin"));
    for part in [
        "\"0.png and 2 more\", 2 frames",
        "of room is left",
        "Wrote sign.bin",
    ] {
        assert!(text.text().contains(part), "{text:?}");
    }
    let image = fs::read(sandbox.path("sign.bin")).unwrap();
    assert!(image.starts_with(&BITSTREAM) && image[SHOW_ADDRESS..].starts_with(b"CLSH"));
    assert!(
        image[BITSTREAM.len()..SHOW_ADDRESS]
            .iter()
            .all(|&byte| byte == 0xFF)
    );

    let wall = format!("{PICTURES} --set wall.across=2 --set panel.width=4");
    let report = sandbox
        .run(&format!("{wall} --image wall.bin --json"))
        .json();
    assert_eq!(
        report["images"],
        serde_json::json!(["wall-0.bin", "wall-1.bin"])
    );
    sandbox
        .run(&format!("{wall} --sim=preview --out wall.png"))
        .text();
    assert!(sandbox.picture("wall.png") == speckle(2));
    (sandbox.run_without_tools(&format!("{wall} --port tty"))).assert_refused(1, &["--port"]);
}

#[cfg(unix)]
#[test]
fn a_board_is_programmed_once_and_then_says_what_it_plays() {
    let sandbox = sandbox();
    sandbox.prebuild("");
    sandbox.run(&format!("{PICTURES} --image sign.bin")).text();
    let _board = crate::ports::emulate(&sandbox, "--flash sign.bin");
    let script = r#"echo "$@" >> calls; for file; do :; done; /bin/cp "$file" written"#;
    sandbox.stand_in("iceprog", script);
    let run =
        |line: &str| sandbox.run_without_tools(&format!("{line} --device d:001/002 --port tty"));
    let read = |name: &str| fs::read(sandbox.path(name)).unwrap();

    let stored = run(PICTURES);
    assert!(
        stored.text().contains("verified") && !stored.stderr.contains("warning"),
        "{stored:?}"
    );
    assert!(read("written") == read("sign.bin"));
    assert_eq!(sandbox.read("calls").lines().count(), 1);

    let playing = "\"0.png and 2 more\", 3 frames in 0.06 s at 8x16, playing";
    let flashed = run("flash -d sign.toml");
    assert!(
        flashed
            .text()
            .contains(&format!("keeps its stored show: {playing}")),
        "{flashed:?}"
    );
    assert!(sandbox.run("status --port tty").text().contains(playing));
    assert!(sandbox.run("doctor --port tty").stdout.contains(playing));
    let state = || sandbox.run("status --port tty --json").json()["show"]["state"].take();
    assert_eq!(state(), "playing");
    sandbox.run("off --port tty").text();
    assert_eq!(state(), "stopped");

    run("store --erase").text();
    let calls = sandbox.read("calls");
    assert!(
        calls
            .lines()
            .last()
            .unwrap()
            .starts_with("-d d:001/002 -o 131072 "),
        "{calls}"
    );
    assert!(read("written") == [0xFF; 1 << 16]);
}

#[cfg(unix)]
#[test]
fn flash_status_and_doctor_say_that_a_show_is_for_another_bitstream() {
    let sandbox = sandbox();
    let other = "--set board.clock_mhz=48";
    sandbox.prebuild(other);
    sandbox
        .run(&format!("{PICTURES} {other} --image sign.bin"))
        .text();
    sandbox.prebuild("");
    let _board = crate::ports::emulate(&sandbox, "--flash sign.bin");
    sandbox.stand_in("iceprog", "");
    let advice = "stored for layout parallel16 at 48 MHz; `chainlight store` replaces it";
    let flashed = sandbox.run_without_tools("flash -d sign.toml --device d:001/002 --port tty");
    assert!(
        !flashed.text().contains("keeps") && flashed.stderr.contains(advice),
        "{flashed:?}"
    );
    assert!(sandbox.run("status --port tty").text().contains(advice));
    let doctor = sandbox.run("doctor --port tty").stdout;
    let is_warning = |line: &str| line.to_lowercase().contains("warn") && line.contains(advice);
    assert!(doctor.lines().any(is_warning), "{doctor}");
}

#[cfg(unix)]
#[test]
fn nothing_is_built_erased_or_written_for_a_show_that_is_refused() {
    let sandbox = sandbox();
    for tool in ["iceprog", "yosys", "nextpnr-ice40", "icetime", "icepack"] {
        sandbox.stand_in(tool, "echo >> calls");
    }
    let mut noise = vec![0; 50_000 * 8 * 16 * 3];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    sandbox.write("noise.rgb", &noise);
    fs::create_dir(sandbox.path("photos")).unwrap();
    speckle(0).save(sandbox.path("photos/a.png")).unwrap();
    sandbox.write("photos/b.png", "no picture");
    let before = sandbox.files();
    let run = |options: &str| {
        let mut command = sandbox.command(&format!("store -d sign.toml {options}"));
        let noise = fs::File::open(sandbox.path("noise.rgb")).unwrap();
        crate::sandbox::Running::start(command.env("PATH", sandbox.path("")).stdin(noise)).finish()
    };
    for target in ["--device d:001/002", "--image sign.bin"] {
        run(&format!("- --fps 25 {target}")).assert_refused(1, &["too long", "s would fit"]);
        run(&format!("- {target}")).assert_refused(1, &["--fps"]);
        run(&format!("photos {target}")).assert_refused(1, &["nothing was stored", "b.png"]);
        run(&format!("absent.gif {target}")).assert_refused(1, &["absent.gif"]);
    }
    for options in ["0.png --port ttyUBS1", "--erase --port ttyUBS1"] {
        run(options).assert_refused(1, &["ttyUBS1 is not", "--device"]);
    }
    run("0.png --image absent/sign.bin").assert_refused(1, &["create its folder"]);
    for (options, part) in [
        ("", "--text"),
        ("0.png --text Hi", "--text"),
        ("0.png --erase", "--erase"),
        ("--erase --image sign.bin", "--image"),
        ("0.png --color red", "--color"),
        ("--text Hi --fit cover", "--fit"),
        ("0.png --image sign.bin --port tty", "no board"),
        ("--text -", "not stdin"),
        ("0.png --out out.png", "add --sim"),
        ("0.png --sim --device d:001/002", "--device"),
    ] {
        run(options).assert_refused(2, &[part]);
    }
    assert_eq!(sandbox.files(), before);
}
