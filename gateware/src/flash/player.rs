use crate::hdl::*;
use crate::parts::{BitIndex, Fixed, Parameter};
use chainlight_spec::protocol::{
    Identity,
    player::{LABEL_BYTES, SIGNATURE, label},
};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Choose,
    Label,
    Compare,
    Fetch,
    Opening,
    Packet,
    Verdict,
    Finish,
}

/// Plays a stored show: it wakes the flash, checks the show's label, and then reads one packet at
/// a time, each once the one before has run and has said where the next is.
///
/// A packet that a host interrupts is read again. After one that is corrupt, or a label that is
/// not this bitstream's, it waits and starts again, so no later packet of the show runs.
#[derive(LogicBlock, Default)]
pub struct Player {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Level: a host has the display. The show will start from its label.
    pub yielded: Signal<In, Bit>,
    /// Level: the timer lets the next read begin.
    pub due: Signal<In, Bit>,
    /// Level: the host waits for two bytes of the flash.
    pub fetch_due: Signal<In, Bit>,
    /// Level: no packet is being received, and every packet has been run and answered.
    pub calm: Signal<In, Bit>,
    /// Level: the reader can begin.
    pub reader_idle: Signal<In, Bit>,
    /// The reader's byte, valid with `valid`.
    pub data: Signal<In, Bits<8>>,
    /// High while the reader offers a byte.
    pub valid: Signal<In, Bit>,
    /// Level: the arbiter takes the reader's bytes.
    pub is_open: Signal<In, Bit>,
    /// Level: a host's byte ended the last stored packet.
    pub interrupted: Signal<In, Bit>,
    /// Pulse: a stored packet has passed its CRC.
    pub accepted: Signal<In, Bit>,
    /// Pulse: the show has been through a whole pass.
    pub looped: Signal<In, Bit>,
    /// High while a read is due.
    pub wanted: Signal<Out, Bit>,
    /// Pulse: the reader is to wake the flash.
    pub wake: Signal<Out, Bit>,
    /// Pulse: the reader is to begin.
    pub read: Signal<Out, Bit>,
    /// Pulse, with `read`: the bytes are a packet, for the arbiter.
    pub open: Signal<Out, Bit>,
    /// Pulse: the reader is to read the next byte.
    pub take: Signal<Out, Bit>,
    /// Level: the reader is to end the read at its next byte.
    pub close: Signal<Out, Bit>,
    /// High until the label has been checked.
    pub rewind: Signal<Out, Bit>,
    /// Pulse: the label is right.
    pub enter: Signal<Out, Bit>,
    /// Pulse: the label is wrong, or a packet is corrupt.
    pub retry: Signal<Out, Bit>,
    /// Pulse, with `retry`, unless the flash has no show at all.
    pub fault: Signal<Out, Bit>,
    /// High from a corrupt packet until `looped`.
    pub damaged: Signal<Out, Bit>,
    /// High from `read` to the end of a fetch.
    pub fetching: Signal<Out, Bit>,
    /// Pulse: the reader has the fetch's two bytes.
    pub fetched: Signal<Out, Bit>,
    label: [Parameter<Bits<8>>; LABEL_BYTES],
    last_label_byte: Fixed<4, { LABEL_BYTES - 1 }>,
    signature_bits: BitIndex<{ SIGNATURE.len().ilog2() as usize }>,
    state: DFF<State>,
    is_awake: DFF<Bit>,
    is_checked: DFF<Bit>,
    is_wanted: DFF<Bit>,
    /// The bytes of the label, or of a fetch, that have been taken.
    index: DFF<Bits<4>>,
    expected: DFF<Bits<8>>,
    is_expected: DFF<Bit>,
    is_last: DFF<Bit>,
    has_passed: DFF<Bit>,
    is_damaged: DFF<Bit>,
    is_fetching: DFF<Bit>,
    ending: DFF<Bit>,
    wake_pulse: DFF<Bit>,
    read_pulse: DFF<Bit>,
    open_pulse: DFF<Bit>,
    take_pulse: DFF<Bit>,
    enter_pulse: DFF<Bit>,
    retry_pulse: DFF<Bit>,
    fault_pulse: DFF<Bit>,
    fetched_pulse: DFF<Bit>,
}

impl Player {
    pub fn new(identity: Identity) -> Self {
        Self {
            label: label(identity).map(|byte| Parameter::new(byte.to_bits())),
            ..Self::default()
        }
    }
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, is_awake, is_checked, is_wanted, index);
        dff_setup!(self, clock, expected, is_expected, is_last, has_passed);
        dff_setup!(self, clock, is_damaged, is_fetching, ending, wake_pulse);
        dff_setup!(self, clock, read_pulse, open_pulse, take_pulse, enter_pulse);
        dff_setup!(self, clock, retry_pulse, fault_pulse, fetched_pulse);
        self.wanted.next = self.is_wanted.q.val();
        self.wake.next = self.wake_pulse.q.val();
        self.read.next = self.read_pulse.q.val();
        self.open.next = self.open_pulse.q.val();
        self.take.next = self.take_pulse.q.val();
        self.close.next = self.ending.q.val();
        self.rewind.next = !self.is_checked.q.val();
        self.enter.next = self.enter_pulse.q.val();
        self.retry.next = self.retry_pulse.q.val();
        self.fault.next = self.fault_pulse.q.val();
        self.damaged.next = self.is_damaged.q.val();
        self.fetching.next = self.is_fetching.q.val();
        self.fetched.next = self.fetched_pulse.q.val();
        self.wake_pulse.d.next = false;
        self.read_pulse.d.next = false;
        self.open_pulse.d.next = false;
        self.take_pulse.d.next = false;
        self.enter_pulse.d.next = false;
        self.retry_pulse.d.next = false;
        self.fault_pulse.d.next = false;
        self.fetched_pulse.d.next = false;

        self.is_wanted.d.next = self.due.val() && !self.yielded.val() && !self.retry.val();
        self.expected.d.next = 0.into();
        for i in 0..self.label.len() {
            if self.index.q.val().index() == i {
                self.expected.d.next = self.label[i].val();
            }
        }
        self.is_expected.d.next = self.data.val() == self.expected.q.val();
        self.is_last.d.next = self.index.q.val() == self.last_label_byte.val();
        if self.accepted.val() {
            self.has_passed.d.next = true;
        }

        if self.looped.val() {
            self.is_damaged.d.next = false;
        }

        match self.state.q.val() {
            State::Choose => {
                self.index.d.next = 0.into();
                self.has_passed.d.next = false;
                self.is_fetching.d.next = false;
                self.ending.d.next = false;
                if !self.is_awake.q.val() {
                    self.is_awake.d.next = true;
                    self.wake_pulse.d.next = true;
                    self.state.d.next = State::Finish;
                } else if self.fetch_due.val() {
                    self.is_fetching.d.next = true;
                    self.read_pulse.d.next = true;
                    self.state.d.next = State::Fetch;
                } else if self.is_wanted.q.val() && self.calm.val() {
                    self.read_pulse.d.next = true;
                    self.state.d.next = State::Label;
                    if self.is_checked.q.val() {
                        self.open_pulse.d.next = true;
                        self.state.d.next = State::Opening;
                    }
                }
            }
            State::Label => {
                if self.valid.val() && !self.take.val() {
                    self.state.d.next = State::Compare;
                }
            }
            State::Compare => {
                self.index.d.next = self.index.q.val() + 1;
                self.state.d.next = State::Finish;
                // A simulator that reads an open pin as unknown takes the last branch.
                if self.is_expected.q.val() && !self.is_last.q.val() {
                    self.take_pulse.d.next = true;
                    self.state.d.next = State::Label;
                } else if self.is_expected.q.val() {
                    self.is_checked.d.next = true;
                    self.enter_pulse.d.next = true;
                } else {
                    self.is_awake.d.next = false;
                    self.retry_pulse.d.next = true;
                    self.fault_pulse.d.next =
                        (self.index.q.val() >> self.signature_bits.val()) != 0;
                }
            }
            State::Fetch => {
                if self.valid.val() && !self.take.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    self.take_pulse.d.next = !self.index.q.val().get_bit(0);
                    if self.index.q.val().get_bit(0) {
                        self.fetched_pulse.d.next = true;
                        self.state.d.next = State::Finish;
                    }
                }
            }
            State::Opening => self.state.d.next = State::Packet,
            State::Packet => {
                if !self.is_open.val() {
                    self.ending.d.next = true;
                    self.state.d.next = State::Verdict;
                }
            }
            State::Verdict => {
                // A host's packet may need the player before the receiver is calm.
                if self.has_passed.q.val() || self.interrupted.val() {
                    self.state.d.next = State::Finish;
                } else if self.calm.val() || self.fetch_due.val() {
                    self.is_awake.d.next = false;
                    self.is_checked.d.next = false;
                    self.is_damaged.d.next = true;
                    self.retry_pulse.d.next = true;
                    self.fault_pulse.d.next = true;
                    self.state.d.next = State::Finish;
                }
            }
            State::Finish => {
                self.ending.d.next = true;
                if self.reader_idle.val() && self.ending.q.val() {
                    self.state.d.next = State::Choose;
                }
            }
            _ => self.state.d.next = State::Choose,
        }
        if self.yielded.val() {
            self.is_checked.d.next = false;
        }
        if self.reset.val() {
            self.state.d.next = State::Choose;
            self.is_awake.d.next = false;
            self.is_checked.d.next = false;
            self.is_damaged.d.next = false;
            self.wake_pulse.d.next = false;
            self.read_pulse.d.next = false;
            self.open_pulse.d.next = false;
        }
    }
}
