use crate::prelude::*;
use chainlight_gateware::picture::scanning::Sequencer;

#[derive(Clone, Copy)]
struct Slot {
    lit: usize,
    gap: usize,
    groups: u64,
    turns: usize,
    quiet: bool,
    dark: bool,
}

const PLAIN: Slot = Slot {
    lit: 20,
    gap: 3,
    groups: 15,
    turns: 1,
    quiet: false,
    dark: false,
};

/// A running sequencer, in the first clock of a latch.
fn sequencer(latch: usize, settle: usize, groups: u32) -> Bench<Sequencer> {
    let mut b = bench!(Sequencer::default(), bus);
    pulse!(b.reset);
    b.set_count(Register::Latch, latch);
    b.set_count(Register::Settle, settle);
    b.set(Register::Groups, (1 << groups) - 1);
    (b.shift_ready.next, b.row_ready.next) = (true, true);
    offer(&mut b, PLAIN);
    give_times(&mut b, PLAIN);
    b.stays(20, is_idle);
    b.run.next = true;
    b.until(|b| b.le.val());
    b
}

fn is_idle(b: &Sequencer) -> bool {
    b.idle.val() && !b.le.val() && !is_lit(b)
}

fn is_lit(b: &Sequencer) -> bool {
    b.lit.val().any()
}

fn give_times(b: &mut Bench<Sequencer>, slot: Slot) {
    b.lit_ticks.next = countdown(slot.lit as u32).to_bits();
    b.gap_ticks.next = countdown(slot.gap as u32).to_bits();
}

fn offer(b: &mut Bench<Sequencer>, slot: Slot) {
    b.groups.next = bits(slot.groups);
    b.turns.next = (slot.turns - 1).to_bits();
    (b.quiet.next, b.dark.next) = (slot.quiet, slot.dark);
}

#[test]
fn plays_random_slots_clock_for_clock() {
    traced(|| {
        let mut rng = Rng::with_seed(1);
        for (latch, settle, groups) in [(1, 1, 4), (2, 3, 4), (3, 1, 3), (1, 2, 2), (2, 2, 1)] {
            let mut b = sequencer(latch, settle, groups);
            for _ in 0..100 {
                let slot = Slot {
                    lit: rng.usize(1..6),
                    gap: rng.usize(1..4),
                    groups: rng.u64(1..1 << groups),
                    turns: rng.usize(1..=4),
                    quiet: rng.bool(),
                    dark: rng.u8(..5) == 0,
                };
                let new_row = rng.bool();
                for clock in 1..=latch {
                    assert!(b.le.val() && !is_lit(&b) && !b.hold.val());
                    assert_eq!(b.take.val(), clock == latch);
                    offer(&mut b, if clock == latch { slot } else { PLAIN });
                    b.tick();
                }
                offer(&mut b, PLAIN);
                give_times(&mut b, slot);
                b.new_row.next = new_row;

                let mut masks = vec![0; settle];
                let mut mask = if slot.dark { 0 } else { slot.groups };
                for _ in 0..slot.turns {
                    masks.extend([vec![mask; slot.lit], vec![0; slot.gap]].concat());
                    mask = (mask << 1 | mask >> (groups - 1)) % (1 << groups);
                }
                for (clock, &mask) in (1..).zip(&masks) {
                    assert_eq!(
                        (b.le.val(), b.lit.val().to_u64(), b.hold.val()),
                        (false, mask, slot.quiet)
                    );
                    assert_eq!(b.change_row.val(), new_row && clock == masks.len());
                    b.tick();
                }
            }
        }
    });
}

#[test]
fn the_first_latch_is_as_long_as_the_others() {
    traced(|| assert_eq!(sequencer(3, 1, 4).until(|b| !b.le.val()), 3));
}

#[test]
fn light_waits_for_the_row_and_the_latch_for_the_shift() {
    traced(|| {
        let mut b = sequencer(1, 1, 4);
        (b.row_ready.next, b.shift_ready.next, b.new_row.next) = (false, false, true);
        b.tick();
        b.stays(50, |b| !is_lit(b) && !b.le.val());
        pulse!(b.row_ready);
        assert_eq!(b.until(|b| !is_lit(b)), PLAIN.lit);
        assert_eq!(b.until(|b| b.change_row.val()), PLAIN.gap - 1);
        b.tick();
        b.stays(50, |b| !is_lit(b) && !b.le.val() && !b.change_row.val());
        pulse!(b.shift_ready);
        assert!(b.le.val());
    });
}

#[test]
fn a_stop_lets_the_slot_end_and_rests_for_eight_clocks() {
    traced(|| {
        let mut b = sequencer(1, 1, 4);
        b.run.next = false;
        b.until(is_lit);
        assert_eq!(b.until(|b| !is_lit(b)), PLAIN.lit);
        assert_eq!(b.until(is_idle), PLAIN.gap);
        b.run.next = true;
        assert!(b.until(|b| !is_idle(b)) >= 8);
        assert!(b.le.val());
    });
}

#[test]
fn reset_ends_the_light_at_once() {
    traced(|| {
        let mut b = sequencer(1, 1, 4);
        b.until(is_lit);
        b.run.next = false;
        pulse!(b.reset);
        b.stays(50, is_idle);
    });
}
