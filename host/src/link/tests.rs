//! Seeded properties of the channel, its window and the decoder, against the preview.

use super::{Cancelled, Channel, Wire};
use crate::testing::{self, SMALL_STATIC, VirtualWire};
use chainlight_sim::{
    board::{Line, VirtualBoard},
    preview::Preview,
};
use chainlight_spec::protocol::{Command, HEADER_BYTES};
use std::{
    io,
    sync::mpsc::{self, Receiver},
    time::Duration,
};

const MS: Duration = Duration::from_millis(1);

/// A channel at the highest rate, its wire, and the bodies of the sequenced packets that the board runs.
fn connect(line: Line, latency: Duration) -> (Channel, VirtualWire<Preview>, Receiver<Vec<u8>>) {
    let display = testing::display(SMALL_STATIC, "");
    let wire = testing::power_on_preview(&display);
    let (sender, ran) = mpsc::channel();
    wire.board().set_latency(latency);
    wire.board()
        .on_packet(move |body| drop(sender.send(body.to_vec())));
    let mut channel = Channel::new(Box::new(wire.clone()), Cancelled::default());
    channel.latency = latency + MS / 2;
    let open = Command::body(&[Command::Open]);
    channel.ask(&open, 0, Duration::ZERO, "a test").unwrap();
    *wire.board().line() = line;
    channel.raise_rate(display.board.core_hz, u32::MAX).unwrap();
    channel.restart(0);
    (channel, wire, ran)
}

/// Sends `count` full packets of commands that do nothing, and gives the time until the last has run.
fn stream(channel: &mut Channel, count: usize) -> Duration {
    let start = channel.now();
    for _ in 0..count {
        channel.send(&[0; 528], Duration::ZERO, "a test").unwrap();
    }
    channel.drain().unwrap();
    channel.now() - start
}

#[test]
fn every_packet_runs_once_and_in_order_whatever_is_lost_or_repeated() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let noise = [1e-2, 3e-3, 1e-3, 1e-4][seed as usize % 4];
        let (mut channel, _, ran) = connect(Line::noisy(noise, seed), MS * random.u32(..17));
        let mut sent = Vec::new();
        for _ in 0..300 {
            let mut body = vec![0; random.usize(1..100)];
            random.fill(&mut body);
            // With a count of zero, a command does nothing.
            let counts = body.iter_mut().enumerate();
            (counts.filter(|(index, _)| index % HEADER_BYTES >= 4)).for_each(|(_, byte)| *byte = 0);
            channel
                .send(&body, MS * random.u32(..20) / 16, "a test")
                .unwrap();
            sent.push(body);
        }
        channel.drain().unwrap();
        assert!(ran.try_iter().eq(sent), "seed {seed}");
        assert_eq!(channel.traffic().acknowledged, 300);
    }
}

#[test]
fn full_packets_outlast_noise_of_1_in_100_and_the_rate_stays() {
    let (mut channel, wire, ran) = connect(Line::default(), MS);
    *wire.board().line() = Line::noisy(0.01, 1);
    assert!(stream(&mut channel, 8) > 2000 * MS);
    assert_eq!((channel.baud(), ran.try_iter().count()), (12_000_000, 8));
}

#[test]
fn noise_of_1_in_100_000_costs_little_of_the_rate() {
    for latency in [MS, 16 * MS] {
        let [clean, noisy] =
            [0.0, 1e-5].map(|noise| stream(&mut connect(Line::noisy(noise, 1), latency).0, 20_000));
        let kept = clean.div_duration_f64(noisy);
        assert!(
            kept > if latency == MS { 0.9 } else { 0.7 },
            "{kept} at {latency:?}"
        );
    }
}

#[test]
fn the_rate_falls_to_the_highest_clean_one_and_rises_when_the_line_mends() {
    for noise in [3e-3, 1.0] {
        let (mut channel, wire, ran) = connect(Line::default(), MS);
        wire.board().line().noise = noise;
        wire.board().line().clean_up_to = 3_000_000;
        stream(&mut channel, 200);
        assert_eq!(channel.baud(), 3_000_000, "noise {noise}");
        wire.board().line().noise = 0.0;
        channel.idle(channel.now() + 10_000 * MS).unwrap();
        stream(&mut channel, 50);
        assert_eq!((channel.baud(), ran.try_iter().count()), (12_000_000, 250));
    }
}

#[test]
fn a_request_is_answered_by_a_board_that_has_become_slow() {
    let (mut channel, wire, _) = connect(Line::default(), MS);
    wire.board().set_latency(300 * MS);
    let start = channel.now();
    channel.ask(&[7], 0, 20 * MS, "a test").unwrap();
    assert!(channel.now() - start < 700 * MS);
}

/// A port that takes no more bytes.
struct Stuck(Duration);

impl Wire for Stuck {
    fn name(&self) -> &str {
        "a stuck port"
    }

    fn now(&self) -> Duration {
        self.0
    }

    fn is_live(&self) -> bool {
        false
    }

    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        self.0 += 20 * MS;
        Ok(0)
    }

    fn read(&mut self, _: &mut [u8], until: Duration) -> io::Result<usize> {
        self.0 = self.0.max(until);
        Ok(0)
    }

    fn set_baud(&mut self, _: u32) -> io::Result<()> {
        Ok(())
    }

    fn slack(&self) -> Duration {
        2 * MS
    }
}

#[test]
fn a_port_that_stops_reading_or_answering_times_out_and_names_the_command() {
    let stuck = Channel::new(Box::new(Stuck(Duration::ZERO)), Cancelled::default());
    let (silent, wire, _) = connect(Line::default(), MS);
    wire.board().line().noise = 1.0;
    for mut channel in [stuck, silent] {
        let start = channel.now();
        let sent = channel.send(&[1], Duration::ZERO, "the test's command");
        let error = sent.and_then(|()| channel.drain()).unwrap_err().to_string();
        assert!(
            error.contains("timed out during the test's command"),
            "{error}"
        );
        assert!((2000 * MS..2200 * MS).contains(&(channel.now() - start)));
    }
}
