//! The options of `serve`.

use super::Virtual;
use crate::network::{ColorOrder, Corner, PixelOrder};
use clap::{Args, value_parser};
use ipnet::IpNet;
use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::PathBuf,
};

const ADDRESS: &str = "ADDR:PORT";

#[derive(Args)]
pub struct Serve {
    /// Receive DDP [default: 127.0.0.1:4048]. With no input named, all four protocols are received
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    pub ddp: Option<Option<Endpoint>>,
    /// Receive sACN (E1.31) [default: 127.0.0.1:5568]
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    pub sacn: Option<Option<Endpoint>>,
    /// Receive Art-Net [default: 127.0.0.1:6454]
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    pub artnet: Option<Option<Endpoint>>,
    /// Receive Open Pixel Control, over TCP and UDP [default: 127.0.0.1:7890]
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    pub opc: Option<Option<Endpoint>>,
    /// Serve the live page [default: 127.0.0.1:8080]. Beyond loopback it needs a token: that in CHAINLIGHT_TOKEN, or a new one
    #[arg(long, value_name = ADDRESS, value_parser = endpoint)]
    pub http: Option<Option<Endpoint>>,
    /// A name that the page is opened under, such as sign.local. Can be repeated
    #[arg(long, value_name = "NAME", requires = "http")]
    pub http_host: Vec<String>,
    /// Join sACN's multicast groups, on the interface with this address or else the default one
    #[arg(long, value_name = "ADDRESS", requires = "sacn")]
    pub multicast: Option<Option<Ipv4Addr>>,
    /// Take only these senders, such as 192.168.1.20 or 192.168.1.0/24. Can be repeated
    #[arg(long, value_name = "ADDRESS[/BITS]", value_delimiter = ',', value_parser = network)]
    pub allow: Vec<IpNet>,
    /// The first universe [default: 1 for sACN, 0 for Art-Net]
    #[arg(long, value_name = "N")]
    pub universe: Option<u16>,
    /// The channels of a universe that hold pixels: 510 or 512
    #[arg(long, value_name = "N", default_value_t = 510, value_parser = universe_size)]
    pub universe_size: usize,
    /// The way that a sender's pixels run over the canvas
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub pixel_order: PixelOrder,
    /// Where its first pixel is
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub corner: Corner,
    /// The order of a pixel's three channels
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub color_order: ColorOrder,
    /// What shows while nobody sends: `hold` the last frame, `black`, or a file or folder to play
    #[arg(long, value_name = "hold|black|FILE", default_value = "hold")]
    pub idle: PathBuf,
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub frames: Option<u64>,
    #[command(flatten)]
    pub board: Virtual,
}

/// An address, a port or both.
#[derive(Clone, Copy, Default)]
pub struct Endpoint(Option<IpAddr>, Option<u16>);

impl Endpoint {
    pub fn or_port(self, usual: u16) -> SocketAddr {
        SocketAddr::new(
            self.0.unwrap_or(Ipv4Addr::LOCALHOST.into()),
            self.1.unwrap_or(usual),
        )
    }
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
    (text
        .parse()
        .or_else(|_| text.parse::<IpAddr>().map(IpNet::from)))
    .map_err(|_| "write an address such as 192.168.1.20, or a network such as 192.168.1.0/24")
}

fn universe_size(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|size| [510, 512].contains(size))
        .ok_or("use 510 or 512, as the sender does")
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
