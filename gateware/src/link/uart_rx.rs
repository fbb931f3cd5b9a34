use rust_hdl::prelude::*;

/// Receives 8N1 at four clocks a bit or more.
///
/// `step` is the share of a bit that one clock is, in 65,536ths. `valid` pulses for one clock in
/// the middle of a good stop bit, and `data` stays for a bit after it. A byte with a low stop bit
/// is dropped. `held_low` is high once the line has been low for 256 clocks.
#[derive(LogicBlock, Default)]
pub struct UartRx {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Has passed one register since the pin.
    pub line: Signal<In, Bit>,
    pub step: Signal<In, Bits<16>>,
    pub data: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    pub held_low: Signal<Out, Bit>,
    level: DFF<Bit>,
    was_high: DFF<Bit>,
    active: DFF<Bit>,
    /// The top bit is the carry, which marks the middle of a bit.
    phase: DFF<Bits<17>>,
    first_phase: DFF<Bits<17>>,
    /// A single one that walks from the start bit to the stop bit.
    place: DFF<Bits<10>>,
    shift: DFF<Bits<8>>,
    done: DFF<Bit>,
    low_clocks: DFF<Bits<9>>,
}

impl Logic for UartRx {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            level,
            was_high,
            active,
            phase,
            first_phase,
            place,
            shift,
            done,
            low_clocks
        );
        self.data.next = self.shift.q.val();
        self.valid.next = self.done.q.val();
        self.held_low.next = self.low_clocks.q.val().get_bit(8);
        self.level.d.next = self.line.val();
        self.was_high.d.next = self.level.q.val();
        self.done.d.next = false;
        // Half a bit, plus the two clocks that seeing the edge and the carry take.
        self.first_phase.d.next = (bit_cast::<17, 16>(self.step.val()) << 1) + 32768;

        if !self.active.q.val() {
            self.active.d.next = self.was_high.q.val() && !self.level.q.val();
            self.phase.d.next = self.first_phase.q.val();
            self.place.d.next = 1.into();
        } else {
            self.phase.d.next = (self.phase.q.val() & 65535) + bit_cast::<17, 16>(self.step.val());
            if self.phase.q.val().get_bit(16) {
                self.place.d.next = self.place.q.val() << 1;
                if self.place.q.val().get_bit(9) {
                    self.active.d.next = false;
                    self.done.d.next = self.level.q.val();
                } else {
                    self.shift.d.next =
                        (self.shift.q.val() >> 1).replace_bit(7, self.level.q.val());
                }
                // A start bit that is over by its middle was a glitch.
                if self.place.q.val().get_bit(0) && self.level.q.val() {
                    self.active.d.next = false;
                }
            }
        }

        if self.level.q.val() {
            self.low_clocks.d.next = 0.into();
        } else if !self.held_low.val() {
            self.low_clocks.d.next = self.low_clocks.q.val() + 1;
        }
        if self.reset.val() {
            self.active.d.next = false;
        }
    }
}
