use crate::prelude::*;
use chainlight_gateware::picture::RowDriver;

fn row_driver(step: usize, blank: usize) -> Bench<RowDriver> {
    let mut b = bench!(RowDriver::default(), bus);
    b.set_count(Register::RowStep, step);
    b.set_count(Register::RowBlank, blank);
    b
}

#[test]
fn gives_both_patterns_and_is_ready_in_the_last_clock_of_the_blanking() {
    traced(|| {
        let rows: [(usize, u8, u8); 3] = [(0, 0x11, 0x22), (255, 0xF0, 0x0F), (7, 7, 7)];
        for (step, blank) in [(1, 1), (1, 10), (5, 2), (300, 1)] {
            let mut b = row_driver(step, blank);
            for (row, first, last) in rows {
                b.write(
                    Table::Rows as usize + row,
                    u16::from_le_bytes([first, last]),
                );
            }
            for (row, first, last) in rows {
                let before = b.pins.val();
                b.row.next = row.to_bits();
                b.ticks(2);
                assert_eq!(b.pins.val(), before);
                pulse!(b.change);
                b.row.next = bits(99);
                for clock in 1..step + blank + 5 {
                    assert_eq!(
                        b.pins.val().to_u8(),
                        if clock <= step { first } else { last }
                    );
                    assert_eq!(b.ready.val(), clock >= step + blank);
                    b.tick();
                }
            }
        }
    });
}
