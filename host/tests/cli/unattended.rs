//! Faults that must not stop an unattended sign.

use crate::{
    ports::emulate,
    sandbox::{SIGN, Sandbox, speckle, wait_until},
    server::{ServeProcess, ddp, socket},
};
use artnet_protocol::{ArtCommand, Output};
use socket2::{Domain, Socket, Type};
use std::{
    fs,
    net::{SocketAddr, UdpSocket},
    time::{Duration, Instant},
};

#[test]
fn a_port_is_shared_with_a_program_that_listens_on_every_address() {
    let sandbox = Sandbox::new();
    let other = Socket::new(Domain::IPV4, Type::DGRAM, None).unwrap();
    other.set_reuse_address(true).unwrap();
    other.bind(&SocketAddr::from(([0; 4], 0)).into()).unwrap();
    let port = other.local_addr().unwrap().as_socket().unwrap().port();
    let server = ServeProcess::start(&sandbox, &format!("--artnet :{port} --frames 1"));

    // A second socket on the same address would take packets from the first.
    for (address, advice) in [
        ("127.0.0.1", "close the program"),
        ("0.0.0.0", "give one address"),
    ] {
        sandbox
            .run(&format!(
                "serve -d sign.toml --sim --artnet {address}:{port}"
            ))
            .assert_refused(1, &[advice]);
    }
    let output = ArtCommand::Output(Output {
        port_address: 0.into(),
        data: speckle(1).into_raw().into(),
        ..Output::default()
    });
    socket()
        .send_to(
            &output.write_to_buffer().unwrap(),
            server.address("Art-Net"),
        )
        .unwrap();
    server.0.finish().text();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
}

/// It only listens on the protocols' own ports, since another program may have any of them.
#[test]
fn one_busy_default_port_leaves_the_other_protocols_served() {
    let sandbox = Sandbox::new();
    let _taken = UdpSocket::bind("127.0.0.1:4048");
    let log = ServeProcess::start(&sandbox, "").0.interrupt().stderr;
    assert!(
        log.contains("going on without DDP") && log.contains("channels"),
        "{log}"
    );
}

#[test]
fn opc_comes_over_udp_too_and_surplus_channels_are_cut_off_with_both_counts() {
    let sandbox = Sandbox::new();
    let mut server = ServeProcess::start(&sandbox, "--opc :0 --ddp :0 --http :0");
    let longer = |seed| [speckle(seed).into_raw(), vec![255; 66]].concat();
    socket()
        .send_to(&ddp(0x41, 0, &longer(1)), server.address("DDP"))
        .unwrap();
    server
        .0
        .line_after(1, "sends 450 channels, and the display has 384");
    wait_until(|| server.picture() == speckle(1));
    let opc = [&[0, 0][..], &450u16.to_be_bytes(), &longer(2)].concat();
    wait_until(|| {
        socket().send_to(&opc, server.address("OPC")).unwrap();
        server.picture() == speckle(2)
    });
}

#[test]
fn a_damaged_file_in_the_idle_folder_is_skipped_with_one_note() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("idle")).unwrap();
    speckle(1).save(sandbox.path("idle/2.png")).unwrap();
    let whole = fs::read(sandbox.path("idle/2.png")).unwrap();
    sandbox.write("idle/1.png", &whole[..whole.len() / 2]);
    let server = ServeProcess::start(&sandbox, "--http :0 --idle idle");
    wait_until(|| server.picture() == speckle(1));
    let log = server.0.interrupt().stderr;
    assert!(
        log.matches("Skipping").count() == 1 && log.contains("1.png"),
        "{log}"
    );
}

#[test]
fn endless_patience_waits_for_the_board_with_the_page_up_and_loses_no_edit() {
    let sandbox = Sandbox::new();
    let mut running = sandbox.start("serve -d sign.toml --port tty --patience inf --http :0");
    running.line_after(1, "Waiting for the board");
    let server = ServeProcess(running);
    let status = server.status_once(|status| status["waiting"].is_string());
    assert!(
        status["waiting"].as_str().unwrap().contains("no port tty"),
        "{status}"
    );
    server.post("blank", "").json(503);

    sandbox.write("sign.toml", format!("{SIGN}color.brightness = 0.5\n"));
    let _board = emulate(&sandbox, "");
    server.status_once(|status| status["waiting"].is_null() && status["brightness"] == 0.5);
    server.post("blank", "").json(200);
}

#[test]
fn off_needs_no_plan() {
    let sandbox = Sandbox::new();
    let _board = emulate(&sandbox, "");
    sandbox.run("pattern -d sign.toml --port tty").text();
    let impossible = "-d sign.toml --port tty --set timing.refresh_hz=1e9";
    sandbox
        .run(&format!("pattern {impossible}"))
        .assert_refused(1, &["refresh"]);
    sandbox.run(&format!("off {impossible}")).text();
    assert_eq!(
        sandbox.run("status --port tty --json").json()["running"],
        false
    );
}

#[test]
fn play_on_a_port_lasts_as_long_as_it_reports() {
    let sandbox = Sandbox::new();
    let _board = emulate(&sandbox, "");
    speckle(1).save(sandbox.path("a.png")).unwrap();
    let start = Instant::now();
    let report = sandbox
        .run("play -d sign.toml --port tty a.png a.png --seconds 1 --json")
        .json();
    let reported = Duration::from_secs_f64(report["seconds"].as_f64().unwrap());
    assert!(
        reported.as_secs() >= 2 && start.elapsed() >= reported,
        "{report}"
    );
    assert_eq!(report["board_time"], false);
}
