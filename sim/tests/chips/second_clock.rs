//! Two chains on each data pin, each checked against its own clock.

use chainlight_sim::panel::{Damage, Parameter};
use chainlight_spec::{display::Display, map::Output};

use crate::testbench::{NS, Testbench, US, of_chip, on_layout, serial};

/// A data word's time at 25 MHz, and at a clock that suits every chip.
const FAST: u64 = 20 * NS;
const SLOW: u64 = 200 * NS;

/// The clocks idle, and nothing has moved for a while.
fn idle(display: &Display) -> Testbench {
    let mut bench = Testbench::new(display);
    bench.clk_b_after(0, true).after(US, |_| ());
    bench
}

/// Lanes 0 and 1 on two clocks, one data pin and one OE, with SDO.
fn pair(chip: &str, positions: usize) -> Testbench {
    let mut display = of_chip(on_layout("parallel32", 2, 1, positions), chip, 5.0);
    let ports = &mut display.board.layout.pinout;
    (ports.data_pins, ports.groups) = (1, 1);
    idle(&display)
}

impl Testbench {
    /// Gives the chains on `led_clk` their bits, in `word_ps`.
    fn first_turn(&mut self, word_ps: u64, sdi: u16) -> &mut Self {
        self.after(0, |p| p.sdi = sdi);
        self.after(word_ps / 2, |p| p.clk = true)
            .clk_b_after(0, false)
            .after(word_ps / 2, |_| ())
    }

    /// The same for those on `led_clk_b`.
    fn second_turn(&mut self, word_ps: u64, sdi: u16) -> &mut Self {
        self.after(0, |p| p.sdi = sdi);
        self.after(word_ps / 2, |p| p.clk = false)
            .clk_b_after(0, true)
            .after(word_ps / 2, |_| ())
    }

    fn shift_both(&mut self, word_ps: u64, first: &[u16], second: &[u16]) -> &mut Self {
        for (&first, &second) in first.iter().zip(second) {
            self.first_turn(word_ps, first).second_turn(word_ps, second);
        }
        self
    }

    fn slow_period(&mut self) -> &mut Self {
        self.shift_both(SLOW, &[0], &[0])
    }

    /// What each lane of a [`pair`] shows, with position 0 as the highest bit.
    fn shown_pair(&mut self) -> [u16; 2] {
        let shown = self.shown();
        [0, 1].map(|lane| (shown[lane..].iter().step_by(2)).fold(0, |word, bit| word << 1 | bit))
    }
}

#[test]
fn all_32_lanes_show_their_own_bits_in_their_own_groups_at_25_mhz() {
    let mut rng = fastrand::Rng::with_seed(32);
    let words: Vec<_> = (0..16).map(|_| rng.u32(..)).collect();
    let half = |shift: u32| Vec::from_iter(words.iter().map(|word| (word >> shift) as u16));
    let mut bench = idle(&on_layout("parallel32", 32, 1, 16));
    bench.shift_both(FAST, &half(0), &half(16)).latch();
    bench.panel.record(true);
    for group in 0..4 {
        let light = bench.after(US, |_| ()).flash(1 << group, US).take();
        for (index, ns) in light.into_iter().enumerate() {
            let (position, lane) = (index / 32, index % 32);
            let is_lit = lane / 8 == group && words[position] >> lane & 1 == 1;
            assert_eq!(ns > 0.0, is_lit, "lane {lane}, position {position}");
        }
    }
    assert_eq!(bench.broken(), []);
    let recording = bench.panel.recording();
    let (_, id) = recording.pulses()[0];
    assert_eq!(recording.words(id), words);
}

#[test]
fn the_second_clock_has_every_limit_of_the_first() {
    use Parameter::*;
    // Each sequence is legal with the time given, and not with 1 ns less.
    type Sequence = fn(&mut Testbench, u64) -> &mut Testbench;
    let limits: [(Parameter, u64, Sequence); 6] = [
        (SdiSetup, 3, |b, ps| {
            b.after(0, |p| p.sdi = 1).clk_b_after(ps, true)
        }),
        (SdiHold, 5, |b, ps| {
            b.clk_b_after(0, true).after(ps, |p| p.sdi = 1)
        }),
        (LeSetup, 30, |b, ps| {
            b.after(0, |p| p.le = true).clk_b_after(ps, true)
        }),
        (LeHold, 30, |b, ps| {
            b.clk_b_after(0, true).after(ps, |p| p.le = true)
        }),
        (ClockHigh, 20, |b, ps| {
            b.clk_b_after(0, true).clk_b_after(ps, false)
        }),
        (ClockLow, 20, |b, ps| {
            b.clk_b_after(0, true)
                .clk_b_after(US, false)
                .clk_b_after(ps, true)
        }),
    ];
    for (parameter, ns, sequence) in limits {
        let broken = |lanes, ns| {
            let mut bench = Testbench::new(&on_layout("parallel32", lanes, 1, 16));
            sequence(bench.after(US, |_| ()), ns * NS).broken()
        };
        assert_eq!(broken(17, ns), [], "{parameter}");
        assert_eq!(broken(17, ns - 1), [parameter]);
        // No chip is on the second clock.
        assert_eq!(broken(16, ns - 1), [], "{parameter}");
    }
}

#[test]
fn a_pin_with_no_second_chain_may_change_at_the_second_clock() {
    let mut bench = Testbench::new(&on_layout("parallel32", 17, 1, 16));
    bench.after(US, |p| p.sdi = 0b10).clk_b_after(0, true);
    assert_eq!(bench.broken(), []);
}

/// Sends a word to each lane, with LE high from the `turns`th turn before the end.
fn command(bench: &mut Testbench, words: [u16; 2], turns: usize) {
    let [first, second] = words.map(|word| serial(&[word], 1));
    for turn in 0..32 {
        bench.after(0, |p| p.le = turn >= 32 - turns);
        match turn % 2 {
            0 => bench.first_turn(SLOW, first[turn / 2]),
            _ => bench.second_turn(SLOW, second[turn / 2]),
        };
    }
    bench.after(0, |p| p.le = false).after(SLOW, |_| ());
}

#[test]
fn each_chain_counts_its_own_clocks_under_le() {
    let shown = |first_word_turns| {
        let mut bench = pair("FM6126A", 16);
        command(&mut bench, [0x7FFF; 2], first_word_turns);
        command(&mut bench, [0x0040; 2], 24);
        command(&mut bench, [0xC5A3, 0x1E69], 6);
        bench.shown_pair()
    };
    assert_eq!(shown(22), [0xC5A3, 0x1E69]);
    // LE rises after an edge of the first clock, so that chain counts ten and stays dark.
    assert_eq!(shown(21), [0, 0x1E69]);
}

#[test]
fn an_oe_pulse_round_one_edge_of_the_second_clock_starts_a_switch_on_that_chain() {
    let mut bench = pair("MBI5169", 8);
    bench.shift_both(SLOW, &[0; 8], &[0; 8]).latch();
    bench.shift_both(SLOW, &[1; 8], &[1; 8]).first_turn(SLOW, 1);
    bench.after(0, |p| p.lit = 1).second_turn(SLOW, 1);
    bench.after(0, |p| p.lit = 0).shift_both(SLOW, &[1], &[1]);
    assert_eq!(bench.panel.mode_switches(), 1);
    assert_eq!(bench.latch().broken(), [Parameter::SwallowedLatch]);
    assert_eq!(bench.shown_pair(), [0xFF, 0]);
}

#[test]
fn a_switch_on_both_clocks_counts_once_and_each_chain_takes_its_own_gain() {
    let mut bench = pair("MBI5368", 8);
    bench.slow_period().after(0, |p| p.lit = 1);
    bench.slow_period().after(0, |p| p.lit = 0);
    bench.slow_period().after(0, |p| p.le = true);
    bench.slow_period().after(0, |p| p.le = false);
    bench.slow_period();
    assert_eq!(bench.panel.mode_switches(), 1);
    let [first, second] = [0x83, 0x5A].map(|code| serial(&[code], 1));
    bench.shift_both(SLOW, &first, &second).latch();
    let codes = [0, 1].map(|lane| bench.panel.configuration(lane, 0));
    assert_eq!(codes, [0x83, 0x5A]);
    assert_eq!(bench.broken(), []);
}

#[test]
fn each_sdo_follows_its_own_clock() {
    let mut bench = pair("MBI5168", 8);
    bench.shift_both(SLOW, &[0; 8], &[0; 8]);
    bench.shift_both(SLOW, &[1; 7], &[1; 7]);
    let sdo = |bench: &mut Testbench| bench.panel.sdo(bench.now);
    assert_eq!(sdo(&mut bench), 0b00);
    assert_eq!(sdo(bench.first_turn(SLOW, 0)), 0b01);
    assert_eq!(sdo(bench.second_turn(SLOW, 0)), 0b11);
}

#[test]
fn faults_reach_the_last_lane_and_spare_the_other_chain_on_its_pin() {
    let mut bench = idle(&on_layout("parallel32", 32, 1, 32));
    bench.panel.damage(Damage::Break { lane: 31, chip: 1 });
    bench.panel.damage(Damage::Length { lane: 30, chips: 1 });
    bench.panel.damage(Damage::Open(Output {
        lane: 29,
        row: 0,
        position: 20,
    }));
    let ones = [u16::MAX; 32];
    let shown = bench.shift_both(SLOW, &ones, &ones).latch().shown();
    for (index, lit) in shown.into_iter().enumerate() {
        let is_dark = matches!((index % 32, index / 32), (30 | 31, ..16) | (29, 20));
        assert_eq!(lit == 0, is_dark, "output {index}");
    }
}
