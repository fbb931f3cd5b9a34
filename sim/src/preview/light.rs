//! Each LED's light in one period, summed from the slot table.
//!
//! All the slots of a bit plane show the same data, so each row's plane goes to the chip models once,
//! with the light of them all.

use super::{inputs::Inputs, memory::Memory, planes::Planes, scanner::Scanner};
use crate::panel::Widths;
use chainlight_spec::{
    layout::MAX_GROUPS,
    protocol::{Register, fields::control},
};

/// A bit plane, and how long it is lit.
#[derive(Clone, Copy)]
struct PlaneLight {
    plane: u16,
    widths: Widths,
}

/// What one bank of the slot table does in a period.
pub(super) struct Period {
    pub bank: bool,
    pub ticks: u64,
    scans: Vec<Vec<PlaneLight>>,
    /// The panel's chains are longer than the board's, so a slot's data moves on and is lit again in the
    /// slots that follow. Then the slots must keep their order.
    overlaps: bool,
}

fn positions(memory: &Memory) -> usize {
    (memory.count(Register::Positions) + memory.latch_clocks()) as usize
}

/// The slots of `bank`, scan by scan.
fn scans(memory: &Memory, inputs: &Inputs, bank: bool) -> Vec<Vec<PlaneLight>> {
    let used = memory.setting(Register::Groups, MAX_GROUPS as u32);
    let (mut scans, mut scan) = (Vec::new(), Vec::new());
    for slot in (0..).map(|entry| memory.slot(bank, entry)) {
        let pulse = inputs.panel.pulse_light(inputs.clock.picoseconds(slot.lit));
        let mut widths = Widths::default();
        let mut groups = control::GROUPS.of(slot.control);
        for _ in 0..slot.turns() {
            for group in (0..MAX_GROUPS).filter(|group| groups >> group & 1 == 1) {
                widths[0][group] += pulse[0];
                widths[1][group] += pulse[1];
            }
            groups = groups << 1 & used | u16::from(groups << 1 & !used != 0);
        }
        let plane = control::PLANE.of(slot.control);
        scan.push(PlaneLight { plane, widths });
        if control::ENDS_SCAN.is_set(slot.control) {
            scans.push(std::mem::take(&mut scan));
            if control::ENDS_TABLE.is_set(slot.control) {
                break;
            }
        }
    }
    scans
}

/// One scan with one slot for each plane, which gives the same light as `scans`.
fn merged(scans: &[Vec<PlaneLight>]) -> Vec<PlaneLight> {
    let mut planes = Vec::<PlaneLight>::new();
    for slot in scans.iter().flatten() {
        match planes.iter_mut().find(|sum| sum.plane == slot.plane) {
            None => planes.push(*slot),
            Some(sum) => {
                let sums = sum.widths.as_flattened_mut().iter_mut();
                sums.zip(slot.widths.as_flattened())
                    .for_each(|(sum, width)| *sum += width);
            }
        }
    }
    planes
}

impl Period {
    pub fn new(memory: &Memory, inputs: &Inputs, bank: bool) -> Self {
        let scans = scans(memory, inputs, bank);
        let overlaps = inputs.panel.positions() > positions(memory);
        Self {
            bank,
            ticks: Scanner::period(memory, bank),
            scans: if overlaps {
                scans
            } else {
                vec![merged(&scans)]
            },
            overlaps,
        }
    }

    /// The lit time of each output in ns, in wire order, while `buffer` is on display.
    pub fn light(
        &self,
        memory: &Memory,
        planes: &Planes,
        buffer: bool,
        inputs: &mut Inputs,
    ) -> Vec<f64> {
        let rows = memory.setting(Register::LastRow, 8) + 1;
        let row_cells = memory.setting(Register::RowCells, 16);
        let column_cells = memory.setting(Register::Planes, 5);
        let mut words = vec![0; positions(memory)];
        // A blanked scan comes first, to leave in the row chips and the chains what the last period did.
        let before = &self.scans[self.scans.len() - 1];
        let before = (
            &before[..if self.overlaps { before.len() } else { 0 }],
            false,
        );
        let lit = self.scans.iter().map(|scan| (&scan[..], true));
        for (scan, is_lit) in [before].into_iter().chain(lit) {
            for row in 0..rows {
                inputs.select_row(memory, row.into());
                for slot in scan {
                    let mut cell = row.wrapping_mul(row_cells).wrapping_add(slot.plane);
                    for word in &mut words {
                        *word = inputs.lanes(|_| {
                            let next = cell.wrapping_add(column_cells);
                            planes.cell(buffer, std::mem::replace(&mut cell, next))
                        });
                    }
                    inputs.panel.load(&words, memory.latch_clocks() as usize);
                    if is_lit {
                        inputs.panel.shine(&slot.widths);
                    }
                }
            }
        }
        inputs.panel.take_light(0)
    }
}
