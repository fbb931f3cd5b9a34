//! Data on its way through the chips and back, on sound and on damaged lanes.

use chainlight_sim::panel::{Corner, Damage};

use crate::testbench::{Testbench, bits, display, of_chip};

fn noise(count: usize) -> Vec<u16> {
    let mut random = fastrand::Rng::with_seed(3);
    (0..count).map(|_| random.u16(..2)).collect()
}

/// Two lanes of three chips, with zeros in them.
fn damaged(fault: Damage) -> Testbench {
    let mut bench = Testbench::new(&of_chip(display(2, 1, 1, 24), "MBI5168", 5.0));
    bench.panel.damage(fault);
    bench.send(&[0; 40]);
    bench
}

fn lane_1(light: Vec<u16>) -> Vec<u16> {
    light.into_iter().skip(1).step_by(2).collect()
}

#[test]
fn a_late_sdo_delays_the_data_by_a_bit_at_each_joint_of_a_fast_cascade() {
    let words = noise(64);
    let shown = |delay, fast| {
        let mut bench = Testbench::new(&display(1, 1, 1, 48));
        bench.panel.set_sdo_delay(delay);
        let send = if fast {
            Testbench::shift
        } else {
            Testbench::send
        };
        let shown = send(&mut bench, &words).latch().shown();
        assert_eq!(bench.broken(), []);
        shown
    };
    assert_eq!(shown(Corner::Typical, true), words[16..]);
    assert_eq!(shown(Corner::Slowest, false), words[16..]);
    let late = [&words[14..30], &words[31..47], &words[48..]].concat();
    assert_eq!(shown(Corner::Slowest, true), late);
}

#[test]
fn a_break_gives_zeros_to_its_chip_and_those_after_it() {
    for chip in 0..3 {
        let mut bench = damaged(Damage::Break { lane: 1, chip });
        let lit: Vec<_> = (0..24)
            .map(|position| u16::from(position >= 24 - 8 * chip))
            .collect();
        assert_eq!(lane_1(bench.send(&[0b11; 24]).latch().shown()), lit);
        assert_eq!(bench.read(24), [0b01; 24]);
    }
}

#[test]
fn a_stuck_line_hides_the_data_and_leaves_the_picture() {
    for (level, read) in [(false, [0b01, 0b00]), (true, [0b11, 0b10])] {
        let mut bench = damaged(Damage::Stuck { lane: 1, level });
        assert_eq!(bench.send(&[0b11; 24]).latch().shown(), [1; 48]);
        assert_eq!(bench.read(25)[23..], read);
    }
}

#[test]
fn a_lane_of_another_length_returns_a_bit_after_its_own_length() {
    for (chips, lit) in [
        (2, "00000000 11111111 11111111"),
        (5, "11111111 11111111 11111111"),
    ] {
        let mut bench = damaged(Damage::Length { lane: 1, chips });
        let read = bench.send(&[0b11]).read(48);
        let clocks = |lane: u16| read.iter().position(|word| word >> lane & 1 == 1).unwrap() + 1;
        assert_eq!([clocks(0), clocks(1)], [24, 8 * chips]);
        assert_eq!(lane_1(bench.send(&[0b11; 24]).latch().shown()), bits(lit));
    }
}
