use crate::prelude::*;
use chainlight_gateware::{Target, picture::storage::PlaneMemory};
use std::collections::VecDeque;

#[test]
fn reads_the_front_in_three_clocks_while_the_back_is_written() {
    traced(|| {
        for lanes in [16, 9, 8, 6] {
            let (ports, mut rng) = (ports(lanes, 0), Rng::with_seed(1));
            let mut b = bench!(PlaneMemory::new(&ports, Target::Board));
            // Any address bit that is lost makes two of these meet.
            let size = 1_usize << (15 + usize::from(ports.packed()));
            let cells: Vec<usize> = (0..size.ilog2())
                .map(|bit| 1 << bit)
                .chain([0, size - 1])
                .collect();
            let mut buffers = [vec![None; size], vec![None; size]];
            let (mut due, mut checked) = (VecDeque::from([None; 2]), 0);
            for clock in 0..5000 {
                let front = clock / 100 % 2;
                let [from, to] = [(); 2].map(|()| cells[rng.usize(..cells.len())]);
                let (read, write, word) = (rng.u8(..4) != 0, rng.bool(), rng.u64(..1 << lanes));
                b.front.next = front == 1;
                (b.read.next, b.read_cell.next) = (read, from.to_bits());
                (b.write.next, b.write_cell.next, b.write_lanes.next) =
                    (write, to.to_bits(), bits(word));
                due.push_back(if read { buffers[front][from] } else { Some(0) });
                if write {
                    buffers[1 - front][to] = Some(word);
                }
                b.tick();
                if let Some(word) = due.pop_front().unwrap() {
                    assert_eq!(b.lanes.val(), word, "{lanes} lanes, clock {clock}");
                    checked += 1;
                }
            }
            assert!(checked > 4500);
        }
    });
}
