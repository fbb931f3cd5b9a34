//! The library as a program sees it, and its examples.

use crate::{
    ports::emulate,
    sandbox::{Running, Sandbox, speckle},
};
use chainlight::{
    Display, ErrorKind, Options, Test,
    embedded_graphics::{pixelcolor::Rgb888, prelude::*, primitives::*},
};
use std::{path::Path, process::Command, time::Duration};

fn example(sandbox: &Sandbox, name: &str, arguments: &str) -> String {
    let program = Path::new(env!("CARGO_BIN_EXE_chainlight"))
        .with_file_name("examples")
        .join(name);
    assert!(
        program.exists(),
        "`cargo test --test cli` builds no examples; add --examples"
    );
    let mut command = Command::new(program);
    Running::start(
        command
            .args(arguments.split(' '))
            .current_dir(sandbox.path("")),
    )
    .finish()
    .text()
    .into()
}

#[test]
fn what_is_drawn_is_the_light_of_the_virtual_boards() {
    let sandbox = Sandbox::new();
    let mut display = Options::new()
        .simulated(true)
        .set("wall.across", 2)
        .open(sandbox.path("sign.toml"))
        .unwrap();
    let mut canvas = display.canvas();
    let overhanging = Rectangle::new(Point::new(6, -5), Size::new(99, 8));
    overhanging
        .into_styled(PrimitiveStyle::with_fill(Rgb888::YELLOW))
        .draw(&mut canvas)
        .unwrap();
    display.show(&canvas).unwrap();
    let light = display.light().unwrap();
    assert_eq!(light, canvas);
    let seen =
        [(6, 2), (15, 0), (5, 2), (6, 3), (16, 0)].map(|(x, y)| light.pixel(Point::new(x, y)));
    let [on, off] = [Rgb888::YELLOW, Rgb888::BLACK].map(Some);
    assert_eq!(seen, [on, on, off, off, None]);

    display.set_brightness(0.25).unwrap();
    display.wait(Duration::from_millis(1)).unwrap();
    let dimmed = display.light().unwrap().pixel(Point::new(15, 0)).unwrap();
    assert!(dimmed.r().abs_diff(137) <= 4, "{dimmed:?}");
}

#[test]
fn a_port_shows_the_same_and_errors_have_their_kinds() {
    let sandbox = Sandbox::new();
    let board = emulate(&sandbox, "--out out.png");
    let file = sandbox.path("sign.toml");
    let at = |port| Options::new().port(sandbox.path(port).to_str().unwrap());
    let kind = |options: Options| options.open(&file).unwrap_err().kind();
    assert_eq!(
        Display::open(sandbox.path("absent.toml"))
            .unwrap_err()
            .kind(),
        ErrorKind::DisplayFile
    );
    let wrong = at("tty")
        .set("timing.planes", 99)
        .open(&file)
        .unwrap_err()
        .to_string();
    assert!(
        wrong.contains("Options::set") && !wrong.contains("--set"),
        "{wrong}"
    );
    assert_eq!(kind(at("absent")), ErrorKind::NoBoard);
    assert_eq!(
        kind(at("tty").set("board.clock_mhz", 48)),
        ErrorKind::Bitstream
    );

    let mut display = at("tty").patience(Duration::ZERO).open(&file).unwrap();
    assert_eq!(kind(at("tty")), ErrorKind::Port);
    let other = Options::new()
        .simulated(true)
        .set("panel.width", 4)
        .open(&file)
        .unwrap();
    assert_eq!(
        display.show(&other.canvas()).unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
    assert_eq!(
        display.set_brightness(f64::NAN).unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
    assert_eq!(
        display.diagnose(Test::Open).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    let mut canvas = display.canvas();
    canvas.rgb_mut().copy_from_slice(&speckle(1));
    display.show(&canvas).unwrap();
    assert_eq!(display.light(), None);

    board.interrupt().text();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
    assert_eq!(display.show(&canvas).unwrap_err().kind(), ErrorKind::Link);
}

#[test]
fn the_examples_run() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sign.toml",
        include_str!("../../../examples/sign-mbi5169.toml"),
    );
    let clock = example(&sandbox, "clock", "sign.toml sim 1");
    assert!(
        clock.lines().count() == 16 && clock.matches('#').count() > 60,
        "{clock}"
    );

    let _board = emulate(&sandbox, "--fault open:20,7");
    let log = example(&sandbox, "fault_log", "sign.toml tty 1");
    assert!(
        log.contains("new: board 0, lane 3")
            && log.contains("(w at 20, 7): open")
            && log.ends_with("faults: 1\n"),
        "{log}"
    );
}
