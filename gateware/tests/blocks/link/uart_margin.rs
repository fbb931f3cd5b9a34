//! How far a sender may be off its rate, or its bits out of shape, before a byte is lost.

use crate::prelude::*;
use chainlight_gateware::link::UartRx;

const CORE_RATES: [u32; 2] = [48_000_000, 49_500_000];

#[derive(Clone, Copy, Debug)]
struct Link {
    baud: u32,
    core_hz: u32,
}

fn links() -> impl Iterator<Item = Link> {
    let both = |baud| CORE_RATES.map(|core_hz| Link { baud, core_hz });
    BAUD_RATES.into_iter().flat_map(both)
}

impl Link {
    /// `fast` is the sender's error of rate, and `duty` the share of a 1010 pattern that is high,
    /// both in per cent. Bytes come back to back, starting at each of `phases` parts of a clock.
    fn receives(self, fast: f64, duty: f64, phases: u32) -> bool {
        const BYTES: [u8; 6] = [0x55, 0xAA, 0x00, 0xFF, 0x7F, 0x80];
        let bits_a_clock = f64::from(self.baud) * (1.0 + fast / 100.0) / f64::from(self.core_hz);
        let late_rise = 1.0 - duty / 50.0;
        let ideal = |at: f64| {
            let place = at.floor() as usize;
            let byte = BYTES.get(place / 10).filter(|_| at >= 0.0);
            byte.is_none_or(|&byte| (0x200 | u16::from(byte) << 1) >> (place % 10) & 1 != 0)
        };
        let mut b = bench!(UartRx::default());
        b.step.next = rate_step(self.baud, self.core_hz).to_bits();
        (0..phases).all(|phase| {
            let start = 4.0 + (f64::from(phase) + 0.01) / f64::from(phases);
            let times = (0..).map(|clock| (f64::from(clock) - start) * bits_a_clock);
            let mut heard = Vec::new();
            for at in times.take_while(|&at| at < (10 * BYTES.len() + 2) as f64) {
                let (now, moved) = (ideal(at), ideal(at - late_rise));
                b.line.next = if duty < 50.0 {
                    now && moved
                } else {
                    now || moved
                };
                b.tick();
                heard.extend(b.valid.val().then(|| b.data.val().to_u8()));
            }
            heard == BYTES
        })
    }
}

#[test]
fn receives_from_a_sender_three_percent_off_given_over_four_clocks_a_bit() {
    traced(|| {
        for link in links() {
            // At four clocks a bit the stop bit is sampled after 37, and 37 / 36 is under 1.03.
            let slow = if link.core_hz == 4 * link.baud {
                -2.6
            } else {
                -3.0
            };
            for fast in [slow, 3.0] {
                let phases = link.baud / 200_000;
                assert!(link.receives(fast, 50.0, phases), "{link:?}, {fast} %");
            }
        }
    });
}

#[test]
fn receives_at_43_percent_duty_either_way() {
    traced(|| {
        for link in links() {
            for duty in [43.0, 57.0] {
                let phases = link.baud / 200_000;
                assert!(link.receives(0.0, duty, phases), "{link:?}, {duty} %");
            }
        }
    });
}

/// The last tenth before `most` at which `works`.
fn margin(most: u32, works: impl Fn(f64) -> bool) -> f64 {
    let tenths: Vec<f64> = (0..10 * most).map(|n| f64::from(n) / 10.0).collect();
    tenths[tenths.partition_point(|&error| works(error)) - 1]
}

#[test]
#[ignore = "prints the table in docs/figures.md"]
fn margins() {
    traced(print_margins);
}

fn print_margins() {
    for link in links() {
        let rate = |sign: f64, duty| margin(8, |by| link.receives(sign * by, duty, 64));
        let duty =
            |sign: f64| 50.0 + sign * margin(40, |by| link.receives(0.0, 50.0 + sign * by, 64));
        println!(
            "| {} | {} | -{:.1} to +{:.1} | {:.1} to {:.1} | -{:.1} to +{:.1} |",
            link.baud / 1_000_000,
            f64::from(link.core_hz) / 1e6,
            rate(-1.0, 50.0),
            rate(1.0, 50.0),
            duty(-1.0),
            duty(1.0),
            rate(-1.0, 43.0).min(rate(-1.0, 57.0)),
            rate(1.0, 43.0).min(rate(1.0, 57.0)),
        );
    }
}
