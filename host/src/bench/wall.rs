//! The host's processor time for a frame of random bytes, as a wall grows.

use crate::{
    device::Recovery,
    link::Wire,
    player::Screen,
    rig,
    wall::{Part, Wall},
};
use anyhow::{Context, Result};
use chainlight_spec::protocol::{Header, Identity, Reply, STATUS_WORDS};
use std::{collections::VecDeque, fs, io, time::Duration};

/// Board frames in each measurement, so that each has as many pixels.
const BOARD_FRAMES: usize = 8000;

/// A board that acknowledges everything at once and shows nothing, so that only the host works.
#[derive(Clone, Default)]
struct Acknowledger {
    status: Vec<u8>,
    now: Duration,
    next: u8,
    /// The start of the packet that is arriving: a COBS code, and the header unless that is zero.
    start: Vec<u8>,
    replies: VecDeque<u8>,
}

impl Acknowledger {
    fn answer(&mut self) {
        let header = match std::mem::take(&mut self.start)[..] {
            [1, _] => Header::from_byte(0),
            [_, header] => Header::from_byte(header),
            _ => return,
        };
        let mut data = Vec::new();
        match header {
            Header::Sequenced(number) => self.next = number + 1,
            Header::Tagged(_) => data.clone_from(&self.status),
        }
        let reply = Reply {
            header,
            next: self.next,
            open: true,
            data,
        };
        self.replies.extend(reply.encode());
    }
}

impl Wire for Acknowledger {
    fn name(&self) -> &str {
        "the bench"
    }

    fn now(&self) -> Duration {
        self.now
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == 0) {
            let room = 2 - self.start.len();
            self.start
                .extend(piece.iter().take(room).filter(|&&byte| byte != 0));
            if piece.ends_with(&[0]) {
                self.answer();
            }
        }
        Ok(bytes.len())
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        if self.replies.is_empty() {
            self.now = self.now.max(until);
        }
        io::Read::read(&mut self.replies, buffer)
    }

    fn set_baud(&mut self, _: u32) -> io::Result<()> {
        Ok(())
    }

    fn slack(&self) -> Duration {
        Duration::from_millis(2)
    }
}

/// Seconds of user and system time in all threads.
fn processor_time() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat").context("this topic needs Linux")?;
    let fields = stat
        .rsplit(')')
        .next()
        .unwrap_or_default()
        .split_whitespace();
    let ticks: Result<f64, _> = fields.skip(11).take(2).map(str::parse::<f64>).sum();
    Ok(ticks? / 100.0)
}

pub fn run() -> Result<()> {
    println!("  Boards  Canvas   ms a frame  ns a pixel");
    for (across, down) in [(1, 1), (2, 1), (2, 2), (4, 2), (4, 4)] {
        let display = rig::example(
            "hub75-64x64",
            &format!("wall.across={across} wall.down={down}"),
        );
        let identity = Identity::new(display.board.layout.id, display.board.core_hz);
        let mut board = Acknowledger::default();
        board
            .status
            .extend(identity.words().map(u16::to_le_bytes).as_flattened());
        board.status.resize(2 * usize::from(STATUS_WORDS), 0);
        let boards = across * down;
        let wires = (0..boards).map(|_| Box::new(board.clone()) as Box<dyn Wire>);
        let parts = Part::all(&display)?;
        let mut wall = Wall::connect(wires.collect(), parts, u32::MAX, Recovery::default())?;
        let frames = Vec::from_iter((0..7).map(|seed| rig::noise(&display, seed)));

        let (count, start) = (BOARD_FRAMES / boards, processor_time()?);
        for frame in frames.iter().cycle().take(count) {
            wall.show(frame)?;
        }
        let (bytes, pixels) = (wall.bytes(), display.map.width * display.map.height);
        wall.finish()?;
        let seconds = (processor_time()? - start) / count as f64;
        anyhow::ensure!(
            bytes as usize >= 3 * pixels * count,
            "a board missed frames"
        );
        let canvas = format!("{}x{}", display.map.width, display.map.height);
        let (ms, ns) = (seconds * 1e3, seconds * 1e9 / pixels as f64);
        println!("  {boards:>6}  {canvas:<7}  {ms:>10.2}  {ns:>10.1}");
    }
    Ok(())
}
