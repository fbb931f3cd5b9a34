use crate::prelude::*;
use chainlight_gateware::picture::{scanning::RowSlot, scanning::SlotTable};

fn slot_table() -> Bench<SlotTable> {
    bench!(SlotTable::default(), bus)
}

fn point_at(b: &mut Bench<SlotTable>, slot: usize) -> RowSlot {
    b.place.next = RowSlot {
        slot: slot.to_bits(),
        row: bits(9),
        buffer: true,
        new_row: true,
        fresh: true,
        dark: false,
    };
    b.ticks(3);
    b.place.next
}

#[test]
fn gives_the_fields_of_a_slot_at_the_cursor_while_it_shifts_and_while_it_is_lit() {
    traced(|| {
        let (mut b, mut rng) = (slot_table(), Rng::with_seed(1));
        let slots = (0..10).map(|bit| 1 << bit).chain([0, 510, 1022]);
        let slots: Vec<_> = slots
            .map(|slot: usize| (slot, rng.u16(..1 << 12), rng.u16(..), rng.u16(..)))
            .collect();
        for &(slot, control, lit, gap) in &slots {
            b.write(Table::SlotControl as usize + slot, control);
            b.write(Table::SlotLit as usize + slot, lit);
            b.write(Table::SlotGap as usize + slot, gap);
        }
        for (slot, control, lit, gap) in slots {
            let field = |low: u32, width: u32| control >> low & ((1 << width) - 1);
            let row_cell = rng.u16(..65_000);
            b.row_cell.next = row_cell.to_bits();
            let place = point_at(&mut b, slot);
            assert_eq!(b.first_cell.val().to_u16(), row_cell + field(0, 4));
            assert_eq!(
                (b.ends_scan.val(), b.ends_table.val()),
                (field(11, 1) == 1, false)
            );

            pulse!(b.take);
            b.place.next.slot = bits(77);
            for _ in 0..5 {
                b.tick();
                assert_eq!(b.shifting.val(), place);
                assert_eq!(
                    (b.groups.val().to_u16(), b.turns.val().to_u16()),
                    (field(4, 4), field(8, 2))
                );
                assert_eq!(b.quiet.val(), field(10, 1) == 1);
            }
            pulse!(b.take);
            for _ in 0..5 {
                assert_eq!((b.lit.val().to_u16(), b.gap.val().to_u16()), (lit, gap));
                b.tick();
            }
        }
    });
}

#[test]
fn each_bank_ends_at_the_entry_that_was_last_written_as_its_end() {
    traced(|| {
        let mut b = slot_table();
        let slots = Vec::from_iter((0..9).flat_map(|bit| [1 << bit, 512 + (1 << bit)]));
        let mut ends = [None; 2];
        for &end in slots.iter().chain(slots.iter().rev()) {
            b.write(Table::SlotControl as usize + end, 1 << 12);
            b.write(Table::SlotControl as usize, 0x0FFF);
            b.write(Table::SlotGap as usize, 0xFFFF);
            ends[end / 512] = Some(end);
            for &slot in slots.iter().chain(&[0]) {
                point_at(&mut b, slot);
                assert_eq!(b.ends_table.val(), ends.contains(&Some(slot)), "{slot}");
            }
        }
    });
}

#[test]
fn the_last_entry_of_each_bank_ends_the_table() {
    traced(|| {
        let mut b = slot_table();
        for (slot, ends) in [(510, false), (511, true), (512, false), (1023, true)] {
            point_at(&mut b, slot);
            assert_eq!((b.ends_scan.val(), b.ends_table.val()), (ends, ends));
        }
    });
}

#[test]
fn the_shifting_slot_is_dark_while_idle_and_follows_the_buffer() {
    traced(|| {
        let mut b = slot_table();
        point_at(&mut b, 1);
        pulse!(b.take);
        b.place.next.buffer = false;
        pulse!(b.idle);
        let shifting = b.shifting.val();
        assert!(shifting.dark && !shifting.fresh && !shifting.new_row && !shifting.buffer);
    });
}
