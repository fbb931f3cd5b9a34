//! Seeded properties of the channel, its window and the decoder, against a model of the board.

mod model;

use super::{Cancelled, Channel};
use chainlight_sim::board::Line;
use model::{CORE_HZ, Model};
use std::time::Duration;

const MS: Duration = Duration::from_millis(1);

fn connect(line: Line, latency: Duration) -> (Channel, Model) {
    let model = Model::default();
    model.state().line = line;
    model.state().latency = latency;
    let mut channel = Channel::new(Box::new(model.clone()), Cancelled::default());
    channel.latency = latency + MS / 2;
    channel.raise_rate(CORE_HZ, u32::MAX).unwrap();
    channel.restart(0);
    (channel, model)
}

/// Sends `count` full packets, and gives the time until the last has run.
fn stream(channel: &mut Channel, count: usize) -> Duration {
    let start = channel.now();
    for _ in 0..count {
        channel.send(&[7; 528], Duration::ZERO, "a test").unwrap();
    }
    channel.drain().unwrap();
    channel.now() - start
}

#[test]
fn every_packet_runs_once_and_in_order_whatever_is_lost_or_repeated() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let noise = [1e-2, 3e-3, 1e-3, 1e-4][seed as usize % 4];
        let (mut channel, model) = connect(Line::noisy(noise, seed), MS * random.u32(..17));
        let mut sent = Vec::new();
        for _ in 0..300 {
            let mut body = vec![0; random.usize(1..100)];
            random.fill(&mut body);
            channel
                .send(&body, MS * random.u32(..20) / 16, "a test")
                .unwrap();
            sent.push(body);
        }
        channel.drain().unwrap();
        assert!(model.state().ran == sent, "seed {seed}");
        assert_eq!(channel.traffic().acknowledged, 300);
    }
}

#[test]
fn full_packets_outlast_noise_of_1_in_100_and_the_rate_stays() {
    let (mut channel, model) = connect(Line::default(), MS);
    model.state().line = Line::noisy(0.01, 1);
    assert!(stream(&mut channel, 8) > 2000 * MS);
    assert_eq!((channel.baud(), model.state().ran.len()), (12_000_000, 8));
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
        let (mut channel, model) = connect(Line::default(), MS);
        model.state().line.noise = noise;
        model.state().line.clean_up_to = 3_000_000;
        stream(&mut channel, 200);
        assert_eq!(channel.baud(), 3_000_000, "noise {noise}");
        model.state().line.noise = 0.0;
        channel.idle(channel.now() + 10_000 * MS).unwrap();
        stream(&mut channel, 50);
        assert_eq!((channel.baud(), model.state().ran.len()), (12_000_000, 250));
    }
}

#[test]
fn a_request_is_answered_by_a_board_that_has_become_slow() {
    let (mut channel, model) = connect(Line::default(), MS);
    model.state().latency = 300 * MS;
    let start = channel.now();
    channel.ask(&[7], 0, 20 * MS, "a test").unwrap();
    assert!(channel.now() - start < 700 * MS);
}

#[test]
fn a_port_that_stops_reading_or_answering_times_out_and_names_the_command() {
    for stuck in [true, false] {
        let (mut channel, model) = connect(Line::default(), MS);
        model.state().stuck = stuck;
        model.state().line.noise = 1.0;
        let sent = channel.send(&[1], Duration::ZERO, "the test's command");
        let error = sent.and_then(|()| channel.drain()).unwrap_err().to_string();
        assert!(
            error.contains("timed out during the test's command"),
            "{error}"
        );
        assert!((2000 * MS..2200 * MS).contains(&channel.now()));
    }
}
