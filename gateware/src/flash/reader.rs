use super::FlashDrive;
use crate::hdl::*;
use crate::parts::Fixed;
use chainlight_spec::protocol::player::{READ_COMMAND, WAKE_COMMAND};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Idle,
    Pause,
    Load,
    Shift,
    Land,
    Offer,
    Deselect,
    Recover,
}

/// Wakes and reads an SPI flash, in mode 0 at half the core clock. It can send no other command.
///
/// A read gives bytes from rising addresses until it is ended. SCK rests between two bytes, so a
/// byte takes 20 clocks or more.
#[derive(LogicBlock, Default)]
pub struct FlashReader {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high. It deselects the flash.
    pub reset: Signal<In, Bit>,
    /// Pulses at an interval well over the 3 us in which the flash wakes.
    pub tick: Signal<In, Bit>,
    /// Pulse, while `idle`: wakes the flash at the next `tick`, and waits for the one after.
    pub wake: Signal<In, Bit>,
    /// Pulse, while `idle`: begins to read at `address`.
    pub read: Signal<In, Bit>,
    /// The first byte to read. It must stay from `read` until `valid`.
    pub address: Signal<In, Bits<24>>,
    /// The last byte that was read in the top half, and the one before it in the bottom half.
    pub word: Signal<Out, Bits<16>>,
    /// High while `word` has a new byte.
    pub valid: Signal<Out, Bit>,
    /// With `valid`: reads the next byte.
    pub take: Signal<In, Bit>,
    /// With `valid`: ends the read. It overrides `take`.
    pub close: Signal<In, Bit>,
    /// High from one clock after the flash is deselected until one clock before it is selected.
    pub idle: Signal<Out, Bit>,
    /// The flash's pins, from registers.
    pub pins: Signal<Out, FlashDrive>,
    /// The flash's data, one register after the pin.
    pub miso: Signal<In, Bit>,
    wake_command: Fixed<8, { WAKE_COMMAND as usize }>,
    read_command: Fixed<8, { READ_COMMAND as usize }>,
    state: DFF<State>,
    is_idle: DFF<Bit>,
    waking: DFF<Bit>,
    /// One-hot: the command or which byte of the address is being sent. It is zero for data.
    field: DFF<Bits<4>>,
    /// A one for each bit of the byte that is still to come after this one.
    left: DFF<Bits<7>>,
    outgoing: DFF<Bits<8>>,
    incoming: DFF<Bits<16>>,
    select: DFF<Bit>,
    sck: DFF<Bit>,
    /// SCK at the pin in bit 0. With bit 1, `miso` is the bit that the flash gave for that pulse.
    past_sck: DFF<Bits<2>>,
    offered: DFF<Bit>,
}

impl Logic for FlashReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, is_idle, waking, field, left, outgoing);
        dff_setup!(self, clock, incoming, select, sck, past_sck, offered);
        self.idle.next = self.is_idle.q.val();
        self.valid.next = self.offered.q.val();
        self.word.next = (self.incoming.q.val() << 8) | (self.incoming.q.val() >> 8);
        self.pins.next.select = self.select.q.val();
        self.pins.next.sck = self.sck.q.val();
        self.pins.next.mosi = self.outgoing.q.val().get_bit(7);

        self.past_sck.d.next = (self.past_sck.q.val() << 1).replace_bit(0, self.sck.q.val());
        if self.past_sck.q.val().get_bit(1) {
            self.incoming.d.next = (self.incoming.q.val() << 1).replace_bit(0, self.miso.val());
        }

        match self.state.q.val() {
            State::Idle => {
                self.is_idle.d.next = true;
                self.field.d.next = 1.into();
                self.waking.d.next = self.wake.val();
                if self.wake.val() {
                    self.is_idle.d.next = false;
                    self.state.d.next = State::Pause;
                } else if self.read.val() {
                    self.is_idle.d.next = false;
                    self.state.d.next = State::Load;
                }
            }
            State::Pause => {
                if self.tick.val() {
                    self.state.d.next = State::Load;
                }
            }
            State::Load => {
                self.select.d.next = true;
                self.left.d.next = 0x7F.into();
                self.outgoing.d.next = 0.into();
                if self.field.q.val().get_bit(0) {
                    self.outgoing.d.next = self.read_command.val();
                    if self.waking.q.val() {
                        self.outgoing.d.next = self.wake_command.val();
                    }
                } else if self.field.q.val().get_bit(1) {
                    self.outgoing.d.next = self.address.val().get_bits::<8>(16);
                } else if self.field.q.val().get_bit(2) {
                    self.outgoing.d.next = self.address.val().get_bits::<8>(8);
                } else if self.field.q.val().get_bit(3) {
                    self.outgoing.d.next = self.address.val().get_bits::<8>(0);
                }
                self.state.d.next = State::Shift;
            }
            State::Shift => {
                self.sck.d.next = !self.sck.q.val();
                if self.sck.q.val() {
                    self.outgoing.d.next = self.outgoing.q.val() << 1;
                    self.left.d.next = self.left.q.val() >> 1;
                    if !self.left.q.val().get_bit(0) {
                        self.state.d.next = State::Land;
                    }
                }
            }
            State::Land => {
                self.field.d.next = self.field.q.val() << 1;
                if self.waking.q.val() {
                    self.state.d.next = State::Deselect;
                } else if self.field.q.val().any() {
                    self.state.d.next = State::Load;
                } else {
                    self.state.d.next = State::Offer;
                }
            }
            State::Offer => {
                self.offered.d.next = true;
                if self.offered.q.val() && (self.take.val() || self.close.val()) {
                    self.offered.d.next = false;
                    self.state.d.next = State::Load;
                    if self.close.val() {
                        self.state.d.next = State::Deselect;
                    }
                }
            }
            State::Deselect => {
                self.select.d.next = false;
                self.state.d.next = State::Idle;
                if self.waking.q.val() {
                    self.state.d.next = State::Recover;
                }
            }
            State::Recover => {
                if self.tick.val() {
                    self.state.d.next = State::Idle;
                }
            }
            _ => self.state.d.next = State::Idle,
        }
        if self.reset.val() {
            self.state.d.next = State::Idle;
            self.select.d.next = false;
            self.sck.d.next = false;
            self.offered.d.next = false;
        }
    }
}
