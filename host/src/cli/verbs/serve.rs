//! `serve`.

use crate::{
    cli::{
        interrupt,
        options::{Common, Tolerance, VirtualOptions},
        streaming::{self, note_waiting},
    },
    config::ConfigWatcher,
    output::console::note,
    playback::server::{Endpoint, Fonts, Inputs, LoopPlayer, SavedState, Server, SharedState},
    source::network::{ColorOrder, Corner, PixelOrder, Pixels, Protocol},
    wall::Session,
};
use anyhow::Result;
use chainlight_spec::display::Display;
use clap::{Args, value_parser};
use ipnet::IpNet;
use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::PathBuf,
    time::Duration,
};

const ADDRESS: &str = "ADDR:PORT";

/// Receive frames over DDP, sACN, Art-Net and OPC, and serve a live web page
#[derive(Args)]
#[command(
    after_help = "Examples:\n  chainlight serve -d examples/hub75-64x64.toml --ddp --http\n  chainlight serve -d examples/hub75-64x64.toml --sacn 0.0.0.0 --allow 192.168.1.0/24\n  chainlight serve -d examples/hub75-64x64.toml --http --font DejaVuSans.ttf --state sign.state"
)]
pub struct ServeArgs {
    /// Receive DDP [default: 127.0.0.1:4048]. If you give no protocol option and no --http, all four
    /// protocols are received
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    ddp: Option<Option<Endpoint>>,
    /// Receive sACN (E1.31) [default: 127.0.0.1:5568]
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    sacn: Option<Option<Endpoint>>,
    /// Receive Art-Net [default: 127.0.0.1:6454]
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    artnet: Option<Option<Endpoint>>,
    /// Receive Open Pixel Control, over TCP and UDP [default: 127.0.0.1:7890]
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    opc: Option<Option<Endpoint>>,
    /// Serve the live web page and its JSON API [default: 127.0.0.1:8080]. On any address but loopback it
    /// needs an access token, which is read from CHAINLIGHT_TOKEN or else generated
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    http: Option<Option<Endpoint>>,
    /// Another host name that browsers may use for the page, such as sign.local. Can be repeated
    #[arg(long, value_name = "NAME", requires = "http")]
    http_host: Vec<String>,
    /// A font file, or a folder of them, that the page offers besides the built-in fonts. Can be repeated
    #[arg(long, value_name = "FILE|FOLDER")]
    font: Vec<PathBuf>,
    /// Keep the page's text, picture or pattern and its brightness in this file, and show them again at the
    /// next start
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Join sACN's multicast groups, on the network interface that has this address [default: the system's choice]
    #[arg(long, value_name = "ADDRESS", requires = "sacn")]
    multicast: Option<Option<Ipv4Addr>>,
    /// Accept only these senders, such as 192.168.1.20 or 192.168.1.0/24. Can be repeated
    #[arg(long, value_name = "ADDRESS[/BITS]", value_delimiter = ',', value_parser = network)]
    allow: Vec<IpNet>,
    /// The universe that holds the first pixel [default: 1 for sACN, 0 for Art-Net]
    #[arg(long, value_name = "N")]
    universe: Option<u16>,
    /// How many channels of each universe hold pixel data: 512, or a multiple of 3 up to 510
    #[arg(long, value_name = "N", default_value_t = 510, value_parser = universe_size)]
    universe_size: usize,
    /// The order in which the sender's pixels fill the canvas
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pixel_order: PixelOrder,
    /// The corner of the canvas that has the sender's first pixel
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    corner: Corner,
    /// The order of each pixel's three colour channels
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    color_order: ColorOrder,
    /// What to show while no sender is active: `hold` the last frame, `black`, or a file or folder to play
    #[arg(long, value_name = "hold|black|FILE", default_value = "hold")]
    idle: PathBuf,
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    frames: Option<u64>,
    #[command(flatten)]
    quality: Tolerance,
    #[command(flatten)]
    board: VirtualOptions,
}

impl ServeArgs {
    fn inputs(&self, display: &Display) -> Inputs {
        let protocols = [
            (Protocol::Ddp, self.ddp),
            (Protocol::Sacn, self.sacn),
            (Protocol::Artnet, self.artnet),
            (Protocol::Opc, self.opc),
        ];
        Inputs {
            protocols: protocols
                .map(|(protocol, given)| (protocol, given.map(Option::unwrap_or_default))),
            page: self.http.map(Option::unwrap_or_default),
            page_names: self.http_host.clone(),
            multicast: self
                .multicast
                .map(|interface| interface.unwrap_or(Ipv4Addr::UNSPECIFIED)),
            universe: self.universe,
            universe_size: self.universe_size,
            pixels: Pixels {
                width: display.map.width,
                height: display.map.height,
                order: self.pixel_order,
                corner: self.corner,
                colors: self.color_order,
            },
        }
    }
}

pub fn run(common: &Common, args: &ServeArgs) -> Result<()> {
    let display = common.display()?;
    let opener = common.opener(&args.board, &display)?;
    let watcher = ConfigWatcher::new(common.origin(), &display);
    let inputs = args.inputs(&display);
    let mut receiver = inputs.receiver();
    receiver.limit = args.frames.unwrap_or(u64::MAX);
    let fonts = Fonts::offer(&args.font, note)?;
    let shared = SharedState::new(receiver, &display, args.allow.clone(), fonts, note);
    let idle = LoopPlayer::idle(&args.idle, &shared)?;
    let parts = streaming::plan(&display)?;
    let saved = (args.state.as_deref()).map(|path| SavedState::open(path, &shared));
    let _saved = saved.transpose()?;
    let mut lines = inputs.listen(&shared)?;

    let on_wait = |cause: &str| {
        shared.lock().status.waiting = Some(cause.into());
        lines.drain(..).for_each(note);
        note_waiting(cause);
    };
    interrupt::catch();
    let (mut wall, simulation) =
        opener.wait_for_wall(&parts, || shared.recovery(common.recovery()), on_wait)?;
    simulation.go_live();
    wall.set_tolerance(args.quality.tolerance);
    shared.lock().status.waiting = None;
    let mut server = Server::new(shared.clone(), Session::new(wall, display, parts), idle);
    lines.into_iter().for_each(note);
    note("Ready. Ctrl-C ends it.");
    server.run(&watcher, interrupt::CTRL_C)?;
    let finished = server.end().wall.finish();
    simulation.finish(Duration::ZERO)?;
    finished?;

    let status = shared.lock().report();
    let reasons = status.ignored.iter().filter(|(_, count)| **count > 0);
    let reasons: String = reasons
        .map(|(reason, count)| format!("\nIgnored as {}: {count}", reason.replace('_', " ")))
        .collect();
    common.print(
        &status,
        format_args!(
            "Frames: {}, of which {} dropped\nPackets: {}{reasons}",
            status.frames, status.dropped, status.packets
        ),
    )
}

fn endpoint(text: &str) -> Result<Endpoint, &'static str> {
    let text = text.replace("localhost", "127.0.0.1");
    let both = text
        .parse()
        .map(|both: SocketAddr| Endpoint(Some(both.ip()), Some(both.port())));
    both.or_else(|_| {
        text.trim_matches(['[', ']'])
            .parse()
            .map(|address| Endpoint(Some(address), None))
    })
    .or_else(|_| {
        text.trim_start_matches(':')
            .parse()
            .map(|port| Endpoint(None, Some(port)))
    })
    .map_err(|_| "write an address of this computer, a port or both, such as 0.0.0.0:4048")
}

fn network(text: &str) -> Result<IpNet, &'static str> {
    text.parse()
        .or_else(|_| text.parse::<IpAddr>().map(IpNet::from))
        .map_err(|_| "write an address such as 192.168.1.20, or a network such as 192.168.1.0/24")
}

fn universe_size(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|size| *size == 512 || ((3..=510).contains(size) && size % 3 == 0))
        .ok_or("use 512, or a multiple of 3 up to 510, to match the sender")
}

#[cfg(test)]
mod tests {
    #[test]
    fn what_an_endpoint_leaves_out_is_loopback_and_the_usual_port() {
        for (text, wanted) in [
            ("0.0.0.0", "0.0.0.0:7"),
            ("localhost:9", "127.0.0.1:9"),
            (":9", "127.0.0.1:9"),
            ("9", "127.0.0.1:9"),
            ("[::]", "[::]:7"),
            ("[::1]:9", "[::1]:9"),
        ] {
            assert_eq!(
                super::endpoint(text).unwrap().or_port(7).to_string(),
                wanted
            );
        }
        assert!(
            ["", "sign.local", "1.2.3.4:70000"]
                .iter()
                .all(|text| super::endpoint(text).is_err())
        );
    }
}
