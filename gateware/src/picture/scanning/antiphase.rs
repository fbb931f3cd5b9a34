use crate::hdl::*;
use crate::parts::{BusWrite, Fixed, Setting};
use chainlight_spec::protocol::Register;

/// Makes the two shift clocks of a layout whose data pins serve two chains each.
///
/// The first chain's bit is on the pins while `early` is high, and the second's for as long again
/// after it falls. So the first clock is `early`, later by half of one bit, and the second clock is
/// its complement. A bit lasts `ClockHigh`, or `ProbeLow` while `probing`.
///
/// Half of an odd number of clocks needs the falling edge of the core clock, so the outputs are for
/// DDR cells. They are one clock behind `early`, as the `Guard`'s are.
#[derive(LogicBlock, Default)]
pub struct AntiphaseClocks {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: the prober has the pins. It must be steady for a clock before `early` changes.
    pub probing: Signal<In, Bit>,
    /// The shift clock, with its edges where the data changes.
    pub early: Signal<In, Bit>,
    /// The first clock, for the cell's register on the rising edge.
    pub clk: Signal<Out, Bit>,
    /// The second clock, for the cell's register on the rising edge.
    pub clk_b: Signal<Out, Bit>,
    /// The first clock, for the register on the falling edge. It is straight from a flip-flop, since
    /// its path has half a clock.
    pub clk_late: Signal<Out, Bit>,
    /// The same for the second clock.
    pub clk_b_late: Signal<Out, Bit>,
    /// The bits that a probe's countdown lacks.
    sign_bits: Fixed<16, 0xFC00>,
    display_bit: Setting<{ Register::ClockHigh as usize }, 16>,
    probe_bit: Setting<{ Register::ProbeLow as usize }, 10>,
    /// The countdown of one bit. Without its lowest bit, it counts the whole clocks of the delay.
    bit_time: DFF<Bits<16>>,
    level: DFF<Bit>,
    timer: DFF<Bits<15>>,
    /// The delay has half a clock more.
    odd: DFF<Bit>,
    late: DFF<Bit>,
    late_b: DFF<Bit>,
    /// `level`, later by the whole clocks of the delay.
    delayed: Signal<Local, Bit>,
}

impl Logic for AntiphaseClocks {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bit_time, level, timer, odd, late, late_b);
        clock!(self, clock, display_bit, probe_bit);
        self.display_bit.bus.next = self.bus.val();
        self.probe_bit.bus.next = self.bus.val();
        self.bit_time.d.next = self.display_bit.value.val();
        if self.probing.val() {
            self.bit_time.d.next = bit_cast::<16, 10>(self.probe_bit.value.val());
            if self.probe_bit.value.val().get_bit(9) {
                self.bit_time.d.next =
                    bit_cast::<16, 10>(self.probe_bit.value.val()) | self.sign_bits.val();
            }
        }

        self.level.d.next = self.early.val();
        if self.early.val() != self.level.q.val() {
            self.timer.d.next = self.bit_time.q.val().get_bits::<15>(1);
            self.odd.d.next = self.bit_time.q.val().get_bit(0);
        } else if !self.timer.q.val().get_bit(14) {
            self.timer.d.next = self.timer.q.val() - 1;
        }
        self.delayed.next = self.late.q.val();
        if self.timer.q.val().get_bit(14) {
            self.delayed.next = self.level.q.val();
        }
        self.late.d.next = self.delayed.val();
        self.late_b.d.next = !self.delayed.val();

        self.clk.next = self.delayed.val();
        if self.odd.q.val() {
            self.clk.next = self.late.q.val();
        }
        self.clk_b.next = !self.clk.val();
        self.clk_late.next = self.late.q.val();
        self.clk_b_late.next = self.late_b.q.val();
    }
}
