use crate::parts::{BusWrite, Fixed, Setting};
use chainlight_spec::protocol::{Register, TIMEOUT_UNIT_BITS};
use rust_hdl::prelude::*;

const PRESCALER_BITS: usize = TIMEOUT_UNIT_BITS + 1;

/// Watches the link: drives the board's two LEDs, and notices a host that has gone.
///
/// `link_led` stays on for about a third of a second after a `good` pulse, and `error_led` as long
/// after a `bad` one. `expired` is high from `Register::Timeout` units after the last `good`
/// pulse, at most one unit late, until the next.
#[derive(LogicBlock, Default)]
pub struct LinkWatch {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub bus: Signal<In, BusWrite>,
    pub good: Signal<In, Bit>,
    pub bad: Signal<In, Bit>,
    pub link_led: Signal<Out, Bit>,
    pub error_led: Signal<Out, Bit>,
    pub expired: Signal<Out, Bit>,
    timeout: Setting<{ Register::Timeout as u64 }, 16>,
    unit_over: Fixed<PRESCALER_BITS, { 1 << TIMEOUT_UNIT_BITS }>,
    prescaler: DFF<Bits<PRESCALER_BITS>>,
    beat: DFF<Bit>,
    silence: DFF<Bits<16>>,
    at_limit: DFF<Bit>,
    is_expired: DFF<Bit>,
    link_glow: DFF<Bits<7>>,
    error_glow: DFF<Bits<7>>,
}

impl Logic for LinkWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, prescaler, beat, silence, at_limit, is_expired, link_glow, error_glow
        );
        clock!(self, clock, timeout);
        self.timeout.bus.next = self.bus.val();
        self.link_led.next = self.link_glow.q.val().get_bit(6);
        self.error_led.next = self.error_glow.q.val().get_bit(6);
        self.expired.next = self.is_expired.q.val();

        self.beat.d.next = (self.prescaler.q.val() & self.unit_over.val()) == self.unit_over.val();
        self.prescaler.d.next = (self.prescaler.q.val() & !self.unit_over.val()) + 1;
        self.at_limit.d.next =
            (self.silence.q.val() == self.timeout.value.val()) && self.timeout.value.val().any();
        if self.beat.q.val() {
            self.silence.d.next = self.silence.q.val() + 1;
            self.is_expired.d.next = self.is_expired.q.val() || self.at_limit.q.val();
            if self.link_led.val() {
                self.link_glow.d.next = self.link_glow.q.val() - 1;
            }
            if self.error_led.val() {
                self.error_glow.d.next = self.error_glow.q.val() - 1;
            }
        }
        if self.good.val() {
            self.silence.d.next = 0.into();
            self.at_limit.d.next = false;
            self.is_expired.d.next = false;
            self.link_glow.d.next = 127.into();
        }
        if self.bad.val() {
            self.error_glow.d.next = 127.into();
        }
        if self.reset.val() {
            self.link_glow.d.next = 0.into();
            self.error_glow.d.next = 0.into();
        }
    }
}
