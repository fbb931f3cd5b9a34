use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Fixed, Setting};
use chainlight_spec::protocol::{Register, TIMEOUT_UNIT_BITS, player::TIMER_UNIT_BITS};

const PRESCALER_BITS: usize = TIMEOUT_UNIT_BITS + 1;
/// A status LED is on while the top bit of its timer is set, which is for 64 units of the timeout.
const LED_TIMER_BITS: usize = 7;

/// Counts the long times: the link's watchdog, the board's two status LEDs, and the flash player's unit.
#[derive(LogicBlock, Default)]
pub struct LinkWatch {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It turns the status LEDs off.
    pub reset: Signal<In, Bit>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Pulse: a good packet has arrived.
    pub good: Signal<In, Bit>,
    /// Pulse: a packet was dropped.
    pub bad: Signal<In, Bit>,
    /// High for about a third of a second after `good`.
    pub link_led: Signal<Out, Bit>,
    /// High for about a third of a second after `bad`.
    pub error_led: Signal<Out, Bit>,
    /// High from `Register::Timeout` units after the last `good` pulse, at most one unit late,
    /// until the next. A timeout of zero never expires.
    pub expired: Signal<Out, Bit>,
    /// Pulses once in each unit of the flash player's timer.
    pub tick: Signal<Out, Bit>,
    tick_bit: BitIndex<TIMER_UNIT_BITS>,
    timeout: Setting<{ Register::Timeout as usize }, 16>,
    unit_over: Fixed<PRESCALER_BITS, { 1 << TIMEOUT_UNIT_BITS }>,
    led_timer_full: Fixed<LED_TIMER_BITS, { (1 << LED_TIMER_BITS) - 1 }>,
    led_on_bit: BitIndex<{ LED_TIMER_BITS - 1 }>,
    prescaler: DFF<Bits<PRESCALER_BITS>>,
    /// The prescaler's `tick_bit`, one clock ago.
    tick_level: DFF<Bit>,
    tick_pulse: DFF<Bit>,
    /// Pulses once in each unit of the timeout.
    unit_pulse: DFF<Bit>,
    /// Units since the last good packet.
    idle_units: DFF<Bits<16>>,
    at_limit: DFF<Bit>,
    is_expired: DFF<Bit>,
    link_led_timer: DFF<Bits<LED_TIMER_BITS>>,
    error_led_timer: DFF<Bits<LED_TIMER_BITS>>,
}

impl Logic for LinkWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, prescaler, tick_level, tick_pulse, unit_pulse);
        dff_setup!(self, clock, idle_units, at_limit, is_expired);
        dff_setup!(self, clock, link_led_timer, error_led_timer);
        clock!(self, clock, timeout);
        self.timeout.bus.next = self.bus.val();
        self.link_led.next = self.link_led_timer.q.val().get_bit(self.led_on_bit.index());
        self.error_led.next = self
            .error_led_timer
            .q
            .val()
            .get_bit(self.led_on_bit.index());
        self.expired.next = self.is_expired.q.val();

        self.tick.next = self.tick_pulse.q.val();
        self.tick_level.d.next = self.prescaler.q.val().get_bit(self.tick_bit.index());
        self.tick_pulse.d.next =
            self.prescaler.q.val().get_bit(self.tick_bit.index()) != self.tick_level.q.val();
        self.unit_pulse.d.next =
            (self.prescaler.q.val() & self.unit_over.val()) == self.unit_over.val();
        self.prescaler.d.next = (self.prescaler.q.val() & !self.unit_over.val()) + 1;
        self.at_limit.d.next =
            (self.idle_units.q.val() == self.timeout.value.val()) && self.timeout.value.val().any();
        if self.unit_pulse.q.val() {
            self.idle_units.d.next = self.idle_units.q.val() + 1;
            self.is_expired.d.next = self.is_expired.q.val() || self.at_limit.q.val();
            if self.link_led.val() {
                self.link_led_timer.d.next = self.link_led_timer.q.val() - 1;
            }
            if self.error_led.val() {
                self.error_led_timer.d.next = self.error_led_timer.q.val() - 1;
            }
        }
        if self.good.val() {
            self.idle_units.d.next = 0.into();
            self.at_limit.d.next = false;
            self.is_expired.d.next = false;
            self.link_led_timer.d.next = self.led_timer_full.val();
        }
        if self.bad.val() {
            self.error_led_timer.d.next = self.led_timer_full.val();
        }
        if self.reset.val() {
            self.link_led_timer.d.next = 0.into();
            self.error_led_timer.d.next = 0.into();
        }
    }
}
