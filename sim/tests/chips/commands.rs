//! Commands that are counts of clocks under LE: data latches and start-up words.

use chainlight_sim::panel::Damage;
use chainlight_spec::chip::CHIPS;

use crate::testbench::{NS, Testbench, US, display, of_chip, serial};

/// Start-up words, each with its clocks under LE.
type Words = &'static [(u16, usize)];

const FM6126A: Words = &[(0x7FFF, 11), (0x0040, 12)];
const FM6127: Words = &[(0xFFCE, 11), (0xE062, 12), (0x5F00, 10)];
const DP3246: Words = &[(0, 3), (0x00FF, 11), (0xFF00, 12), (0, 3)];
const MBI5124: Words = &[(0x7D6B, 4)];

const WITH_WORDS: [&str; 4] = ["FM6126A", "ICN2038S", "FM6127", "DP3246"];

/// The words that a chip needs, and the clocks of its data latch.
pub fn sequence_of(name: &str) -> (Words, usize) {
    match name {
        "FM6126A" | "ICN2038S" => (FM6126A, 3),
        "FM6127" => (FM6127, 0),
        "DP3246" => (DP3246, 3),
        _ => (&[], 0),
    }
}

/// A lane of two chips.
fn bench(name: &str) -> Testbench {
    Testbench::new(&of_chip(display(1, 1, 1, 32), name, 5.0))
}

fn picture() -> Vec<u16> {
    serial(&[0xC5A3, 0x1E69], 1)
}

/// What a chip shows of the picture after `words` and its own data latch.
fn shown_after(name: &str, words: &[(u16, usize)]) -> Vec<u16> {
    let mut bench = bench(name);
    bench.start_up(words, 2);
    let shown = bench.command(&picture(), sequence_of(name).1).shown();
    assert_eq!(bench.broken(), [], "{name}");
    shown
}

#[test]
fn a_chip_is_dark_until_it_has_every_one_of_its_words() {
    for name in WITH_WORDS {
        let (words, _) = sequence_of(name);
        assert_eq!(bench(name).shown(), [0; 32], "{name}");
        assert_eq!(shown_after(name, words), picture(), "{name}");
        for missing in words.iter().filter(|(_, clocks)| *clocks != 3) {
            let rest: Vec<_> = words
                .iter()
                .copied()
                .filter(|word| word != missing)
                .collect();
            assert_eq!(shown_after(name, &rest), [0; 32], "{name} {missing:X?}");
        }
    }
}

#[test]
fn an_fm6126a_takes_each_first_word_that_is_in_use() {
    for word in [0x7FFF, 0x07E0, 0xFFC0, 0x37E0] {
        let words = [(word, 11), (0x0040, 12)];
        assert_eq!(shown_after("FM6126A", &words), picture(), "{word:X}");
    }
}

#[test]
fn zeros_stray_words_and_miscounted_clocks_light_nothing() {
    for words in [
        [(0, 11), (0, 12)],
        [(0, 11), (0x0040, 12)],
        [(0xFFFF, 11), (0xFFFF, 12)],
        [(0xFFFE, 11), (0x0200, 12)],
        [(0x0040, 11), (0x7FFF, 12)],
        [(0x7FFF, 12), (0x0040, 13)],
        [(0x7FFF, 10), (0x0040, 11)],
    ] {
        assert_eq!(shown_after("FM6126A", &words), [0; 32], "{words:X?}");
    }
}

#[test]
fn a_stray_word_darkens_only_the_chip_that_takes_it() {
    let mut bench = bench("FM6126A");
    assert_eq!(
        bench.start_up(FM6126A, 2).command(&[1; 32], 3).shown(),
        [1; 32]
    );
    bench.command(&serial(&[0x0040, 0x1234], 1), 12);
    assert_eq!(bench.shown(), serial(&[0xFFFF, 0], 1));
    assert_eq!(bench.start_up(&FM6126A[1..], 2).shown(), [1; 32]);
}

#[test]
fn each_chip_of_each_lane_has_its_own_registers() {
    let mut bench = Testbench::new(&of_chip(display(2, 1, 1, 32), "FM6126A", 5.0));
    bench.command(&serial(&[0x8001, 0x7FFF], 0b10), 11);
    let register = |lane, chip, clocks| bench.panel.register(lane, chip, clocks);
    assert_eq!(
        [0, 1].map(|chip| register(1, chip, 11)),
        [Some(0x7FFF), Some(0x8001)]
    );
    assert_eq!(register(0, 0, 11), Some(0));
    for (lane, chip, clocks) in [(1, 0, 12), (1, 0, 3), (1, 2, 11), (2, 0, 11)] {
        assert_eq!(register(lane, chip, clocks), None);
    }
}

#[test]
fn words_do_not_reach_the_chips_behind_a_break() {
    let mut bench = bench("FM6126A");
    bench.panel.damage(Damage::Break { lane: 0, chip: 1 });
    bench.start_up(FM6126A, 2);
    let words = [0, 1].map(|chip| bench.panel.register(0, chip, 11));
    assert_eq!(words, [Some(0x7FFF), Some(0)]);
}

#[test]
fn only_the_chips_own_counts_latch_data() {
    let any: Vec<_> = (0..10).collect();
    for (name, counts) in [
        ("FM6126A", &[3][..]),
        ("ICN2038S", &[3]),
        ("DP3246", &[3]),
        ("MBI5124", &[0, 1]),
        ("FM6127", &any),
        ("FM6124", &any),
        ("ICN2037", &any),
        ("DP5125", &any),
        ("MBI5026", &any),
        ("generic", &any),
    ] {
        let (words, own) = sequence_of(name);
        let latches = |&clocks: &usize| {
            let mut bench = bench(name);
            bench.start_up(words, 2).command(&[0; 32], own);
            let shown = bench.command(&picture(), clocks).shown();
            assert!(shown == picture() || shown == [0; 32], "{name} {clocks}");
            shown == picture()
        };
        assert_eq!(
            (0..10).filter(latches).collect::<Vec<_>>(),
            counts,
            "{name}"
        );
    }
}

#[test]
fn the_clocks_under_le_may_run_at_full_speed() {
    let mut bench = bench("FM6126A");
    let picture = picture();
    bench.start_up(FM6126A, 2).shift(&picture[..29]);
    bench.after(0, |p| p.le = true).shift(&picture[29..]);
    assert_eq!(bench.after(0, |p| p.le = false).shown(), picture);
    assert_eq!(bench.broken(), []);
}

#[test]
fn a_command_acts_when_le_falls() {
    let mut bench = bench("MBI5124");
    bench.send(&[1; 32]).after(0, |p| p.le = true).send(&[1; 4]);
    assert_eq!(bench.panel.register(0, 0, 4), None);
    bench.after(20 * NS, |p| p.le = false);
    assert_eq!(bench.panel.register(0, 0, 4), Some(0xFFFF));
}

#[test]
fn an_mbi5124_lights_with_or_without_its_word() {
    assert_eq!(shown_after("MBI5124", &[]), picture());
    assert_eq!(shown_after("MBI5124", MBI5124), picture());
}

#[test]
fn another_familys_words_light_only_the_chips_that_need_no_more() {
    for chip in CHIPS.iter().filter(|chip| chip.vdd == 5.0) {
        for words in [FM6126A, FM6127, DP3246, MBI5124] {
            let (own, _) = sequence_of(chip.name);
            let lights = own.is_empty() || own == words || (own, words) == (FM6126A, FM6127);
            let wanted = if lights { picture() } else { vec![0; 32] };
            assert_eq!(
                shown_after(chip.name, words),
                wanted,
                "{} {words:X?}",
                chip.name
            );
        }
    }
}

#[test]
fn a_power_cycle_loses_the_words_and_keeps_the_light_so_far() {
    let mut bench = bench("FM6126A");
    bench.start_up(FM6126A, 2).command(&[1; 32], 3);
    bench.after(0, |p| p.lit = 1).after(US, |_| ());
    bench.panel.power_cycle();
    assert_eq!(bench.after(US, |p| p.lit = 0).take(), [978.0; 32]);
    assert_eq!(bench.panel.register(0, 0, 11), None);
    assert_eq!(bench.command(&picture(), 3).shown(), [0; 32]);
    assert_eq!(bench.start_up(FM6126A, 2).shown(), picture());
}

#[test]
fn a_power_cycle_loses_the_data_of_a_plain_chip() {
    let mut used = bench("MBI5025");
    used.command(&picture(), 0).shown();
    used.panel.power_cycle();
    let mut new = bench("MBI5025");
    assert_eq!(used.shown(), new.shown());
    assert_eq!(used.latch().shown(), new.latch().shown());
}
