//! `serve`, from loopback to the light. sACN and Art-Net come from crates by other authors.

use crate::{
    sandbox::{Sandbox, speckle, wait_until},
    server::{ServeProcess, ddp, sacn_source, socket},
};
use artnet_protocol::{ArtCommand, Output, Poll};
use image::{Rgb, RgbImage, imageops};
use std::{
    io::{Read, Write},
    net::TcpStream,
};

/// Two and a quarter universes.
const WIDE: &str = "--set panel.width=24";

fn wide(seed: u64) -> RgbImage {
    let thirds = [0, 1, 2].map(|third| speckle(3 * seed + third));
    RgbImage::from_fn(24, 16, |x, y| thirds[x as usize / 8][(x % 8, y)])
}

fn opc(picture: &RgbImage) -> Vec<u8> {
    [&[0, 0][..], &(picture.len() as u16).to_be_bytes(), picture].concat()
}

#[test]
fn every_ddp_push_is_a_frame_and_the_last_is_saved() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(&sandbox, "--ddp :0 --frames 4");
    let socket = socket();
    let address = server.address("DDP");
    let mut reply = [0; 512];
    socket
        .send_to(&[0x42, 0, 0, 251, 0, 0, 0, 0, 0, 0], address)
        .unwrap();
    let length = socket.recv(&mut reply).unwrap();
    assert!(reply[10..length].starts_with(br#"{"status":"#));

    for bad in [vec![0x41], ddp(0x41, 384, &[255; 3]), vec![0xFF; 40]] {
        socket.send_to(&bad, address).unwrap();
    }
    [1, 2, 2]
        .into_iter()
        .for_each(|seed| server.send_ddp(&speckle(seed)));
    socket.send_to(&ddp(0x41, 0, &[]), address).unwrap();
    server.send_ddp(&speckle(3));
    let outcome = server.0.finish();
    let report = outcome.json();
    assert_eq!(report["frames"], 4);
    assert_eq!(
        ["short", "out_of_range", "unknown"].map(|reason| &report["ignored"][reason]),
        [1; 3]
    );
    assert!(
        outcome.stderr.contains("Keep Channel Numbers") && outcome.stderr.contains("--ddp 0.0.0.0"),
        "{outcome:?}"
    );
    assert_eq!(sandbox.picture("out.png"), speckle(2));
}

#[test]
fn a_universe_may_be_any_whole_number_of_pixels() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(&sandbox, "--sacn :0 --universe-size 192 --frames 1");
    let to = Some(server.address("sACN"));
    let mut source = sacn_source("desk");
    source.register_universes(&[1, 2]).unwrap();
    for (universe, levels) in (1..).zip(speckle(1).chunks(192)) {
        source
            .send(&[universe], &[&[0], levels].concat(), None, to, None)
            .unwrap();
    }
    server.0.finish().text();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
}

#[test]
fn sacn_shows_exactly_with_sync_and_512_channels() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(
        &sandbox,
        &format!("{WIDE} --sacn :0 --universe 7 --universe-size 512 --frames 2"),
    );
    let to = Some(server.address("sACN"));
    let mut source = sacn_source("desk");
    source.register_universes(&[7, 8, 9, 50]).unwrap();
    for (seed, syncs) in [(1, true), (2, false), (3, true)] {
        for (universe, data) in (7..).zip(wide(seed).chunks(512)) {
            source
                .send(&[universe], &[&[0], data].concat(), None, to, Some(50))
                .unwrap();
        }
        if syncs {
            source.send_sync_packet(50, to).unwrap();
        }
    }
    server.0.finish().text();
    assert_eq!(sandbox.picture("out.png"), wide(3));
}

#[test]
fn artnet_answers_a_poll_and_shows_exactly_in_another_pixel_order() {
    let sandbox = Sandbox::new();
    let options =
        "--artnet :0 --pixel-order columns --corner bottom-left --color-order bgr --frames 1";
    let server = ServeProcess::start(&sandbox, &format!("{WIDE} {options}"));
    let socket = socket();
    let mut reply = [0; 512];
    let send = |command: ArtCommand| {
        socket
            .send_to(
                &command.write_to_buffer().unwrap(),
                server.address("Art-Net"),
            )
            .unwrap()
    };
    send(ArtCommand::Poll(Poll::default()));
    for universe in 0..3 {
        let length = socket.recv(&mut reply).unwrap();
        let Ok(ArtCommand::PollReply(node)) = ArtCommand::from_buffer(&reply[..length]) else {
            panic!("no reply")
        };
        assert_eq!(
            (node.address.octets(), node.num_ports, node.swout),
            ([127, 0, 0, 1], [0, 1], [universe, 0, 0, 0])
        );
    }

    let mut sent = imageops::rotate90(&wide(1));
    sent.pixels_mut().for_each(|pixel| pixel.0.reverse());
    for (universe, data) in (0u8..).zip(sent.chunks(510)) {
        send(ArtCommand::Output(Output {
            port_address: universe.into(),
            data: data.to_vec().into(),
            ..Output::default()
        }));
    }
    server.0.finish().text();
    assert_eq!(sandbox.picture("out.png"), wide(1));
}

#[test]
fn opc_is_served_past_a_crowd_of_stalled_clients() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(&sandbox, "--opc :0 --frames 2");
    let connect = || TcpStream::connect(server.address("OPC")).unwrap();
    let mut stalled = Vec::from_iter(
        (0..40)
            .map(|_| connect())
            .inspect(|mut client| client.write_all(&[0, 0, 255, 255, 1]).unwrap()),
    );
    assert!(
        matches!(stalled[0].read(&mut [0]), Ok(0) | Err(_)),
        "the oldest is hung up on"
    );
    let mut client = connect();
    client.set_nodelay(true).unwrap();
    for bytes in [opc(&speckle(1)), opc(&speckle(2))].concat().chunks(101) {
        client.write_all(bytes).unwrap();
    }
    server.0.finish().text();
    assert_eq!(sandbox.picture("out.png"), speckle(2));
}

#[test]
fn a_flood_on_one_port_leaves_the_others_served() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(&sandbox, "--sacn :0 --opc :0 --http :0");
    let flooded = server.address("sACN");
    let mut client = TcpStream::connect(server.address("OPC")).unwrap();
    std::thread::scope(|scope| {
        let socket = socket();
        scope.spawn(move || {
            (0..50_000).for_each(|count| drop(socket.send_to(&[7; 700][..count % 700], flooded)))
        });
        (0..2000).for_each(|seed| client.write_all(&opc(&speckle(seed))).unwrap());
    });
    let status = server.status_once(|status| status["frames"] == 2000);
    assert!(
        status["dropped"].as_u64() > Some(0) && status["ignored"]["unknown"].as_u64() > Some(0),
        "{status}"
    );
    wait_until(|| server.picture() == speckle(1999));
    let outcome = server.0.interrupt();
    assert!(outcome.stderr.lines().count() < 10, "{outcome:?}");
    assert_eq!(sandbox.picture("out.png"), speckle(1999));
}

#[test]
fn the_idle_picture_shows_before_a_sender_and_after_it() {
    let sandbox = Sandbox::new();
    speckle(1).save(sandbox.path("idle.png")).unwrap();
    let server = ServeProcess::start(&sandbox, "--opc :0 --http :0 --idle idle.png");
    wait_until(|| server.picture() == speckle(1));
    let mut client = TcpStream::connect(server.address("OPC")).unwrap();
    wait_until(|| client.write_all(&opc(&speckle(2))).is_ok() && server.picture() == speckle(2));
    drop(client);
    wait_until(|| server.picture() == speckle(1));
    server.0.interrupt().text();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
}

#[test]
fn a_sender_that_is_not_allowed_lights_nothing() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(&sandbox, "--ddp :0 --opc :0 --allow 127.0.0.2,127.0.1.0/24");
    server.send_ddp(&speckle(1));
    let mut server = server;
    server.0.line_after(1, "not in --allow");
    assert_eq!(
        TcpStream::connect(server.address("OPC"))
            .unwrap()
            .read(&mut [0])
            .unwrap(),
        0
    );
    let report = server.0.interrupt().json();
    assert!(
        report["frames"] == 0 && report["ignored"]["denied"].as_u64() > Some(0),
        "{report}"
    );
    assert!(
        sandbox
            .picture("out.png")
            .pixels()
            .all(|&pixel| pixel == Rgb([0; 3]))
    );
}

#[test]
fn a_wall_is_one_receiver() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(
        &sandbox,
        "--ddp :0 --allow 127.0.0.0/8 --set wall.across=3 --frames 1",
    );
    server.send_ddp(&wide(1));
    server.0.finish().text();
    assert_eq!(sandbox.picture("out.png"), wide(1));
}

/// It looks at the kernel's list, since a packet to a group could leave loopback.
#[cfg(target_os = "linux")]
#[test]
fn multicast_groups_are_joined_only_on_request() {
    let sandbox = Sandbox::new();
    let joined = || {
        let groups = std::fs::read_to_string("/proc/net/igmp").unwrap();
        let is_joined = |universe| {
            groups.contains(&format!(
                "{:08X}",
                u32::from_ne_bytes([239, 255, 200, universe])
            ))
        };
        (0..=255).filter(|&universe| is_joined(universe)).count()
    };
    let options = "--sacn 0.0.0.0:0 --allow 127.0.0.1 --universe 51200 --set panel.width=256 --set timing.planes=1";
    let _unicast = ServeProcess::start(&sandbox, options);
    assert_eq!(joined(), 0);
    let _multicast = ServeProcess::start(&sandbox, &format!("{options} --multicast=127.0.0.1"));
    assert_eq!(joined(), 25);
}

#[test]
fn what_cannot_be_served_is_refused_with_the_fix() {
    let sandbox = Sandbox::new();
    let taken = socket();
    for (options, status, advice) in [
        (
            format!("--ddp {}", taken.local_addr().unwrap()),
            1,
            "close the program",
        ),
        ("--sacn :0 --universe 0".into(), 2, "1 to 63999"),
        ("--artnet :0 --universe 40000".into(), 2, "0 to 32767"),
        ("--sacn :0 --multicast".into(), 2, "--sacn 0.0.0.0"),
        ("--ddp sign.local".into(), 2, "0.0.0.0:4048"),
        ("--ddp :0 --universe-size 511".into(), 2, "a multiple of 3"),
        ("--ddp :0 --allow everyone".into(), 2, "192.168.1.0/24"),
        ("--ddp :0 --idle absent.png".into(), 1, "no such file"),
    ] {
        sandbox
            .run(&format!("serve -d sign.toml --sim --out out.png {options}"))
            .assert_refused(status, &[advice]);
    }
    assert_eq!(sandbox.files(), [""; 0]);
}
