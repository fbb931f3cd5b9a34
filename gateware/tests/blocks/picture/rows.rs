use crate::prelude::*;
use chainlight_gateware::picture::scanning::RowDriver;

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

/// The pins in each step of the change to a row with this entry, and then the final ones.
fn steps(setting: u16, entry: [u8; 2]) -> Vec<u8> {
    const STEP: usize = 3;
    let mut b = row_driver(STEP, STEP);
    b.write(Register::RowRegister as usize, setting);
    b.write(Table::Rows as usize, u16::from_le_bytes(entry));
    pulse!(b.change);
    let mut pins = vec![b.pins.val().to_u8()];
    while !b.ready.val() {
        b.tick();
        pins.push(b.pins.val().to_u8());
    }
    let steps = pins
        .chunks(STEP)
        .inspect(|step| assert_eq!(*step, [step[0]; STEP]));
    steps.map(|step| step[0]).collect()
}

#[test]
fn clocks_the_first_pattern_into_a_register_while_the_other_pin_is_high() {
    traced(|| {
        let (a, b, c, d) = (1, 2, 4, 8);
        let one_clock_on_c = 1 | fields::row_register::DATA_ON_C.mask() as u16;
        assert_eq!(steps(one_clock_on_c, [0x80, 0]), [b | c, a | b | c, b, 0]);
        assert_eq!(steps(one_clock_on_c, [0, 0]), [b, a | b, b, 0]);

        let bits = [0, 0, b, 0, 0, 0, 0, b].map(|data| [data | c | d, data | a | c | d]);
        let wanted = [bits.as_flattened(), &[c | d, d]].concat();
        assert_eq!(steps(8, [0b0010_0001, d]), wanted);
    });
}
