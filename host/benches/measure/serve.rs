//! The command as a receiver, with the real serial code on a pseudo-terminal with the preview behind it.

use super::usage::peak_kb;
use anyhow::{Context, Result, ensure};
use chainlight::testing::{self, Pty};
use chainlight_sim::{board::VirtualBoard, preview::Preview};
use std::{
    fs::{self, File},
    io::Write,
    net::{SocketAddr, TcpStream, UdpSocket},
    path::Path,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

const DISPLAY: &str = "hub75-128x64";
const FRAMES: u64 = 400;
const FRAME_TIME: Duration = Duration::from_millis(25);
/// Longer than the board takes to receive and run a full buffer, at any baud rate.
const BUFFER_TIME: Duration = Duration::from_millis(50);
const FLOODS: [u64; 2] = [2000, 20_000];

struct ServerUnderTest {
    pty: Pty,
    board: Preview,
    child: Child,
}

impl Drop for ServerUnderTest {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

impl ServerUnderTest {
    /// Plays the board for `time`, and gives when its first byte came. The board does not keep real time,
    /// so it answers at once.
    fn attend(&mut self, time: Duration) -> Result<Option<Instant>> {
        let start = Instant::now();
        let mut first = None;
        let mut buffer = [0; 4096];
        loop {
            let count = self.pty.read(&mut buffer)?;
            if count > 0 {
                first.get_or_insert_with(Instant::now);
                self.board.set_baud(self.pty.baud()?);
                self.board.write(&buffer[..count]);
                self.board.run(BUFFER_TIME);
                let count = self.board.read(&mut buffer, Duration::ZERO);
                self.pty.write(&buffer[..count])?;
            } else if start.elapsed() >= time {
                return Ok(first);
            } else {
                thread::sleep(Duration::from_micros(20));
            }
        }
    }
}

/// Gives the time just before the last packet went.
pub fn send_ddp(socket: &UdpSocket, rgb: &[u8]) -> Result<Instant> {
    let mut last = Instant::now();
    for (offset, data) in (0u32..).step_by(1440).zip(rgb.chunks(1440)) {
        let flags = 0x40 | u8::from(offset as usize + data.len() == rgb.len());
        let packet = [
            &[flags, 0, 0x0B, 1][..],
            &offset.to_be_bytes(),
            &(data.len() as u16).to_be_bytes(),
            data,
        ]
        .concat();
        last = Instant::now();
        socket.send(&packet)?;
    }
    Ok(last)
}

pub fn run(command: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let display = testing::example(DISPLAY, "");
    let [port, log] = ["tty", "log"].map(|name| folder.path().join(name));
    let pty = Pty::create(&port)?;
    let mut serve = Command::new(command);
    serve
        .args(["serve", "--ddp=:0", "--opc=:0", "-d"])
        .arg(testing::example_path(DISPLAY))
        .arg("--port")
        .arg(&port);
    let child = serve
        .stdout(Stdio::null())
        .stderr(File::create(&log)?)
        .spawn()?;
    let mut server = ServerUnderTest {
        pty,
        board: Preview::new(&display),
        child,
    };
    server.attend(Duration::from_secs(2))?;
    let log = fs::read_to_string(log)?;
    let address = |name| {
        log.split_once(name)?
            .1
            .split(' ')
            .next()?
            .parse::<SocketAddr>()
            .ok()
    };
    let (ddp, opc) = address("DDP on ")
        .zip(address("OPC on "))
        .with_context(|| format!("serve said: {log}"))?;
    let socket = UdpSocket::bind("127.0.0.1:0")?;
    socket.connect(ddp)?;

    let frames: Vec<_> = (0..7)
        .map(|seed| testing::noise(&display, seed).rgb)
        .collect();
    let mut delays = Vec::new();
    for rgb in frames.iter().cycle().take(FRAMES as usize) {
        let sent = send_ddp(&socket, rgb)?;
        delays.push(
            (server
                .attend(FRAME_TIME)?
                .context("a frame was not shown")?
                - sent)
                .as_secs_f64()
                * 1e3,
        );
    }
    delays.sort_by(f64::total_cmp);
    let [median, most, worst] =
        [50, 99, 100].map(|percent| delays[(delays.len() - 1) * percent / 100]);
    println!(
        "  {DISPLAY}, last packet to first byte: median {median:.2} ms, 99 % {most:.2} ms, worst {worst:.2} ms"
    );

    let mut peaks = Vec::new();
    for count in FLOODS {
        for rgb in frames.iter().cycle().take(count as usize) {
            send_ddp(&socket, rgb)?;
            server.attend(Duration::ZERO)?;
        }
        let stall = |_| {
            TcpStream::connect(opc)
                .and_then(|mut client| client.write_all(&[255; 60_000]).map(|()| client))
        };
        let _stalled = (0..count / 100).map(stall).collect::<Result<Vec<_>, _>>()?;
        server.attend(Duration::from_millis(200))?;
        let peak = peak_kb(&server.child.id().to_string()).context("this topic needs Linux")?;
        println!(
            "  after a flood of {count} frames and {} stalled clients: {:.1} MB",
            count / 100,
            peak as f64 * 1024.0 / 1e6
        );
        peaks.push(peak);
    }
    ensure!(peaks[1] <= peaks[0] + 4096, "memory grows with the flood");
    Ok(())
}
