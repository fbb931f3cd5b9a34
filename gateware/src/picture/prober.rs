use super::Drive;
use crate::parts::{BusWrite, Setting};
use chainlight_spec::protocol::Register;
use rust_hdl::prelude::*;

/// Works the LED pins for `Probe` commands, one beat at a time.
///
/// It `owns` the pins once `claim` and the scanner's `idle` have both been high for eight clocks,
/// and until `claim` falls. Then `drive` and `sdi` are zero again.
///
/// A `start` pulse asks for a beat, and with `first` takes `flags` and `word`. `busy` is high from
/// the next clock until the beat is over. A beat is `ProbeLow` with CLK low and then `ProbeHigh`,
/// with CLK high if the flags say so; the other pins stay until the next beat. With the noise flag
/// `word` is a countdown of beats, which follow without a break and carry pseudo-random bits.
/// Like the memory's data, those are three clocks behind `drive`.
#[derive(LogicBlock, Default)]
pub struct Prober {
    pub clock: Signal<In, Clock>,
    pub bus: Signal<In, BusWrite>,
    pub claim: Signal<In, Bit>,
    pub idle: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub first: Signal<In, Bit>,
    /// Clock, LE, light, bias and noise, lowest first.
    pub flags: Signal<In, Bits<5>>,
    pub word: Signal<In, Bits<16>>,
    pub busy: Signal<Out, Bit>,
    pub owns: Signal<Out, Bit>,
    pub drive: Signal<Out, Drive>,
    pub sdi: Signal<Out, Bits<16>>,
    low: Setting<{ Register::ProbeLow as u64 }, 10>,
    high: Setting<{ Register::ProbeHigh as u64 }, 10>,
    row: Setting<{ Register::ProbeRow as u64 }, 8>,
    patience: DFF<Bits<4>>,
    wanted: DFF<Bit>,
    beating: DFF<Bit>,
    second_half: DFF<Bit>,
    timer: DFF<Bits<10>>,
    held_flags: DFF<Bits<5>>,
    held_word: DFF<Bits<16>>,
    noise: DFF<Bits<15>>,
    late_noise: DFF<Bits<2>>,
    data: DFF<Bits<16>>,
}

impl Logic for Prober {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, patience, wanted, beating, second_half, timer);
        dff_setup!(self, clock, held_flags, held_word, noise, late_noise, data);
        clock!(self, clock, low, high, row);
        self.low.bus.next = self.bus.val();
        self.high.bus.next = self.bus.val();
        self.row.bus.next = self.bus.val();
        self.busy.next = self.wanted.q.val() || self.beating.q.val();
        self.owns.next = self.patience.q.val().get_bit(3);
        self.sdi.next = self.data.q.val();
        self.drive.next.clk = self.second_half.q.val() && self.held_flags.q.val().get_bit(0);
        self.drive.next.le = self.held_flags.q.val().get_bit(1);
        self.drive.next.lit = 0.into();
        if self.held_flags.q.val().get_bit(2) {
            self.drive.next.lit = 15.into();
        }
        self.drive.next.bias = self.held_flags.q.val().get_bit(3);
        self.drive.next.row = self.row.value.val();

        if !self.claim.val() {
            self.patience.d.next = 0.into();
            self.wanted.d.next = false;
            self.beating.d.next = false;
            self.second_half.d.next = false;
            self.held_flags.d.next = 0.into();
            self.data.d.next = 0.into();
        } else {
            if !self.patience.q.val().get_bit(3) {
                self.patience.d.next = 0.into();
                if self.idle.val() {
                    self.patience.d.next = self.patience.q.val() + 1;
                }
            } else if self.held_flags.q.val().get_bit(4) {
                self.data.d.next = 43690.into();
                if self.late_noise.q.val().get_bit(1) {
                    self.data.d.next = 21845.into();
                }
            } else {
                self.data.d.next = self.held_word.q.val();
            }
            self.late_noise.d.next =
                (self.late_noise.q.val() << 1).replace_bit(0, self.noise.q.val().get_bit(0));

            self.timer.d.next = self.low.value.val();
            if !self.beating.q.val() {
                self.noise.d.next = 0.into();
                if self.wanted.q.val() && self.patience.q.val().get_bit(3) {
                    self.wanted.d.next = false;
                    self.beating.d.next = true;
                    self.held_flags.d.next = self.flags.val();
                }
            } else if !self.timer.q.val().get_bit(9) {
                self.timer.d.next = self.timer.q.val() - 1;
            } else if !self.second_half.q.val() {
                self.second_half.d.next = true;
                self.timer.d.next = self.high.value.val();
            } else {
                self.second_half.d.next = false;
                self.beating.d.next =
                    self.held_flags.q.val().get_bit(4) && !self.held_word.q.val().get_bit(15);
                self.noise.d.next = (self.noise.q.val() << 1).replace_bit(
                    0,
                    self.noise.q.val().get_bit(14) == self.noise.q.val().get_bit(13),
                );
                if self.held_flags.q.val().get_bit(4) {
                    self.held_word.d.next = self.held_word.q.val() - 1;
                }
            }
            if self.start.val() {
                self.wanted.d.next = true;
                if self.first.val() {
                    self.held_word.d.next = self.word.val();
                }
            }
        }
    }
}
