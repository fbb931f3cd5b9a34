use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Fixed};
use chainlight_spec::protocol::{
    fields::next_high,
    player::{
        COLD_ENTRY, FETCH, NEXT_HIGH, NEXT_LOW, RETRY_UNITS, SHOW_ADDRESS, TIMER, WARM_ENTRIES,
    },
};

type Address<const A: usize> = Fixed<24, A>;

/// The registers with which packets control the player: where the next packet is, when it is due,
/// and which bytes the host wants to see.
///
/// A write takes effect two clocks after it is on the bus.
#[derive(LogicBlock, Default)]
pub struct PlayerRegisters {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Pulses once in each unit of the timer.
    pub tick: Signal<In, Bit>,
    /// Has the data of a write from `announced` on, and then its offset. These registers have no strobe on it.
    pub bus: Signal<In, BusWrite>,
    /// Pulse, one clock before a write to one of these registers is on the bus.
    pub announced: Signal<In, Bit>,
    /// Level: the packet that runs is a stored one. Any other can only ask for a fetch.
    pub runs_stored: Signal<In, Bit>,
    /// Level: the next thing to read is the show's label.
    pub rewind: Signal<In, Bit>,
    /// Pulse: the next packet is the first, and is due.
    pub enter: Signal<In, Bit>,
    /// With `enter`: the display shows a stored frame, which must stay lit.
    pub warm: Signal<In, Bit>,
    /// With `warm`: the bank of the slot table that runs.
    pub bank: Signal<In, Bit>,
    /// Pulse: nothing is due for the retry time, or for as long as the timer already had.
    pub retry: Signal<In, Bit>,
    /// Level: cancels any wait.
    pub hurry: Signal<In, Bit>,
    /// High unless the next read must wait for the timer. It follows the timer by one clock.
    pub due: Signal<Out, Bit>,
    /// High from a write of `Fetch` until `fetched`.
    pub fetch_due: Signal<Out, Bit>,
    /// Level: `address` is to be that of the fetch.
    pub fetching: Signal<In, Bit>,
    /// Pulse: the fetch is done.
    pub fetched: Signal<In, Bit>,
    /// The flash's address to read from.
    pub address: Signal<Out, Bits<24>>,
    /// High from the clock after `announced` until that write has had its effect, from a register.
    pub busy: Signal<Out, Bit>,
    /// Pulse: the show has been through a whole pass, since it has led back to an earlier address. The
    /// packets of a warm entry lie at the show's end, so the first such step after them does not count.
    pub looped: Signal<Out, Bit>,
    next_low_bit: BitIndex<{ NEXT_LOW as usize % 4 }>,
    next_high_bit: BitIndex<{ NEXT_HIGH as usize % 4 }>,
    timer_bit: BitIndex<{ TIMER as usize % 4 }>,
    fetch_bit: BitIndex<{ FETCH as usize % 4 }>,
    host_strobes: Fixed<4, { 1 << (FETCH % 4) }>,
    waits_flag: BitIndex<{ next_high::WAITS.offset }>,
    retry_units: Fixed<16, { RETRY_UNITS as usize }>,
    show_address: Address<SHOW_ADDRESS>,
    cold_entry: Address<COLD_ENTRY>,
    warm_entry_0: Address<{ WARM_ENTRIES[0] }>,
    warm_entry_1: Address<{ WARM_ENTRIES[1] }>,
    data: Signal<Local, Bits<16>>,
    offset: Signal<Local, Bits<11>>,
    wide_data: Signal<Local, Bits<24>>,
    counted: Signal<Local, Bits<16>>,
    one: Signal<Local, Bits<4>>,
    is_written: DFF<Bit>,
    /// One-hot pulse: which register is written.
    strobes: DFF<Bits<4>>,
    is_busy: DFF<Bit>,
    next: DFF<Bits<24>>,
    waits: DFF<Bit>,
    timer: DFF<Bits<16>>,
    timer_runs: DFF<Bit>,
    /// 0, or -1 for one clock in each unit while the timer runs.
    timer_step: DFF<Bits<16>>,
    fetch_offset: DFF<Bits<8>>,
    is_fetch_due: DFF<Bit>,
    not_data: DFF<Bits<16>>,
    /// Whether the data of two clocks ago was below the low part of `next`, and whether that of its write was.
    is_below_low: DFF<Bit>,
    was_below_low: DFF<Bit>,
    /// Whether that data, as the high part, would make the address an earlier one.
    is_earlier: DFF<Bit>,
    is_warming: DFF<Bit>,
    looped_pulse: DFF<Bit>,
    low_sum: Signal<Local, Bits<17>>,
    high_sum: Signal<Local, Bits<10>>,
}

impl Logic for PlayerRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, strobes, is_busy, next, waits, timer);
        dff_setup!(self, clock, timer_runs, timer_step, fetch_offset);
        dff_setup!(self, clock, is_fetch_due, is_written, not_data);
        dff_setup!(self, clock, is_below_low, was_below_low, is_earlier);
        dff_setup!(self, clock, is_warming, looped_pulse);
        self.data.next = self.bus.val().data;
        self.offset.next = self.bus.val().offset;
        self.wide_data.next = bit_cast::<24, 16>(self.data.val());
        self.is_written.d.next = self.announced.val();
        self.one.next = bit_cast::<4, 1>(self.is_written.q.val().into());
        self.strobes.d.next = self.one.val() << self.offset.val().get_bits::<2>(0);
        if !self.runs_stored.val() {
            self.strobes.d.next =
                (self.one.val() << self.offset.val().get_bits::<2>(0)) & self.host_strobes.val();
        }
        self.is_busy.d.next = self.announced.val()
            || self.is_written.q.val()
            || self.strobes.q.val().get_bit(self.fetch_bit.index())
            || self.is_fetch_due.q.val();
        self.busy.next = self.is_busy.q.val();
        self.due.next = !self.waits.q.val() || !self.timer_runs.q.val();
        self.fetch_due.next = self.is_fetch_due.q.val();
        self.address.next = self.next.q.val();
        if self.fetching.val() {
            self.address.next =
                self.show_address.val() | bit_cast::<24, 8>(self.fetch_offset.q.val());
        }

        // One number is below another if its complement and the other overflow when added.
        self.not_data.d.next = !self.data.val();
        self.low_sum.next = bit_cast::<17, 16>(self.next.q.val().get_bits::<16>(0))
            + bit_cast::<17, 16>(self.not_data.q.val());
        self.high_sum.next = (bit_cast::<10, 8>(self.next.q.val().get_bits::<8>(16)) << 1)
            | bit_cast::<10, 1>(self.was_below_low.q.val().into());
        self.high_sum.next = self.high_sum.val()
            + ((bit_cast::<10, 8>(self.not_data.q.val().get_bits::<8>(0)) << 1) | 1);
        self.is_below_low.d.next = self.low_sum.val().get_bit(16);
        self.is_earlier.d.next = self.high_sum.val().get_bit(9);
        self.looped.next = self.looped_pulse.q.val();
        self.looped_pulse.d.next = false;

        self.timer_runs.d.next = self.timer.q.val().any();
        self.timer_step.d.next = 0.into();
        if self.tick.val() && self.timer_runs.q.val() {
            self.timer_step.d.next = 0xFFFF.into();
        }
        self.counted.next = self.timer.q.val() + self.timer_step.q.val();
        self.timer.d.next = self.counted.val();
        if self.strobes.q.val().get_bit(self.next_low_bit.index()) {
            self.next.d.next = (self.next.q.val() & 0xFF_0000) | self.wide_data.val();
            self.was_below_low.d.next = self.is_below_low.q.val();
        }
        if self.strobes.q.val().get_bit(self.next_high_bit.index()) {
            self.next.d.next = (self.next.q.val() & 0xFFFF) | (self.wide_data.val() << 16);
            self.waits.d.next = self.data.val().get_bit(self.waits_flag.index());
            if self.is_earlier.q.val() {
                self.looped_pulse.d.next = !self.is_warming.q.val();
                self.is_warming.d.next = false;
            }
        }
        if self.strobes.q.val().get_bit(self.timer_bit.index()) {
            self.timer.d.next = self.data.val();
            self.timer_step.d.next = 0.into();
        }
        if self.rewind.val() {
            self.next.d.next = self.show_address.val();
        }
        if self.enter.val() {
            self.is_warming.d.next = self.warm.val();
            self.waits.d.next = false;
            self.next.d.next = self.cold_entry.val();
            if self.warm.val() {
                self.next.d.next = self.warm_entry_0.val();
                if self.bank.val() {
                    self.next.d.next = self.warm_entry_1.val();
                }
            }
        }
        if self.retry.val() {
            self.waits.d.next = true;
            self.timer.d.next = self.counted.val() | self.retry_units.val();
            self.timer_runs.d.next = true;
            self.timer_step.d.next = 0.into();
        }
        if self.hurry.val() || self.reset.val() {
            self.waits.d.next = false;
            self.timer.d.next = 0.into();
            self.timer_runs.d.next = false;
            self.timer_step.d.next = 0.into();
        }

        if self.strobes.q.val().get_bit(self.fetch_bit.index()) {
            self.fetch_offset.d.next = self.data.val().get_bits::<8>(0);
            self.is_fetch_due.d.next = true;
        }
        if self.fetched.val() || self.reset.val() {
            self.is_fetch_due.d.next = false;
        }
    }
}
