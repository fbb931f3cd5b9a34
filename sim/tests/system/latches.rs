//! Data latches that hold LE over the last clocks of a shift.

use super::{mismatched, rises, works};
use chainlight::testing::{self, Frame, Rig, SMALL_HUB75};
use chainlight_sim::pins::Pins;

/// The pins while white is shown.
fn white_pins(keys: &str) -> Vec<Pins> {
    let mut rig = Rig::new(testing::display(SMALL_HUB75, keys));
    rig.show(&Frame::from_fn(16, 8, |_, _| [255; 3]));
    assert_eq!(rig.violations(), [], "{keys}");
    rig.pins(rig.period())
}

#[test]
fn a_chip_that_counts_clocks_under_le_needs_just_its_own_number() {
    for chip in ["FM6126A", "ICN2038S", "DP3246"] {
        let real = format!("driver.chip={chip}");
        assert!(works(&mut mismatched(&real, &real)), "{chip}");
        for clocks in [0, 1] {
            let plain = format!("{real} driver.latch_clocks={clocks}");
            assert!(!works(&mut mismatched(&real, &plain)), "{plain}");
        }
    }
    for (clocks, latches) in [(0, true), (1, true), (3, false)] {
        let believed = format!("driver.chip=MBI5124 driver.latch_clocks={clocks}");
        let mut rig = mismatched("driver.chip=MBI5124", &believed);
        assert_eq!(works(&mut rig), latches, "{believed}");
    }
}

#[test]
fn le_covers_the_last_clocks_and_costs_no_more_dark_time_than_they_take() {
    let shortest_gap = |pins: &[Pins]| {
        let runs: Vec<_> = pins.chunk_by(|a, b| a.lit == b.lit).collect();
        let inner = runs[1..runs.len() - 1].iter();
        let gaps = inner.filter(|run| run.iter().any(|pins| pins.le));
        gaps.map(|run| run.len()).min().unwrap()
    };
    for (mhz, period) in [(25, 2), (10, 5)] {
        let keys = format!("driver.chip=FM6124 timing.clock_mhz={mhz}");
        let plain = shortest_gap(&white_pins(&keys));
        for clocks in [1, 3, 15] {
            let pins = white_pins(&format!("{keys} driver.latch_clocks={clocks}"));
            // With nearly the whole shift under LE, only a row's last slot need not wait for its clocks.
            let row_change = usize::from(clocks == 15);
            assert!(
                shortest_gap(&pins) <= plain + clocks * period + row_change,
                "{keys} {clocks}"
            );

            let latch_ends = rises(&pins, |pins| !pins.le);
            assert!(latch_ends.len() > 8);
            for slot in latch_ends.windows(2).map(|ends| &pins[ends[0]..ends[1]]) {
                let edges = rises(slot, |pins| pins.clk).into_iter();
                let under_le = (0..16).map(|position| position >= 16 - clocks);
                assert!(
                    edges.map(|edge| slot[edge].le).eq(under_le),
                    "{keys} {clocks}"
                );
            }
        }
    }
}

#[test]
fn a_host_that_knows_of_no_such_latch_gets_the_plain_one_after_a_host_that_does() {
    let mut rig = mismatched("", "driver.chip=FM6126A panel.row_select=SM5266P");
    rig.show(&Frame::black(16, 8));
    // A plain display's settings are those of the first release.
    let plain = Rig::new(testing::display(SMALL_HUB75, ""));
    assert!(works(&mut Rig::connect(
        rig.wire,
        plain.display,
        plain.plan
    )));
}

#[test]
fn a_described_chip_gets_its_own_outputs_latch_and_words() {
    let real = "driver.chip=generic driver.outputs=12 driver.max_clock_mhz=8 driver.latch_clocks=2 \
                driver.startup=ABC@7,111/222/333@5";
    let mut rig = mismatched(real, real);
    assert!(works(&mut rig));
    assert_eq!(rig.display.map.positions, 24);
    assert_eq!(rig.violations(), []);
    assert_eq!(super::shift_khz(&rig, &rig.pins(rig.period() / 8)), 7071);
    for plain in [
        "driver.latch_clocks=0",
        "driver.startup=none",
        "driver.startup=ABC@7,111@5",
    ] {
        assert!(
            !works(&mut mismatched(real, &format!("{real} {plain}"))),
            "{plain}"
        );
    }
}
