use crate::hdl::*;
use chainlight_spec::protocol::compression::RESIDUAL_BITS;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Idle,
    Nonzero,
    Sign,
    Remainder,
    More,
    Digit,
    Finish,
    Hold,
}

/// Reads one code word, a bit a clock, and adds its error times the step to an offset.
///
/// It needs no multiplier: each bit adds a weight, which starts as the signed step and doubles after
/// each binary digit. The additions run one clock behind the bits, and a word's last bit adds nothing.
#[derive(LogicBlock, Default)]
pub struct ResidualDecoder {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub reset: Signal<In, Bit>,
    /// Begins a residual. It is ignored from then until the clock after `done`.
    pub start: Signal<In, Bit>,
    /// With `start`: the output has no LED, so there is no word to read.
    pub unused: Signal<In, Bit>,
    /// With `start`: the residual includes `offset`.
    pub follows: Signal<In, Bit>,
    /// With `start`: the residual of the previous colour.
    pub offset: Signal<In, Bits<RESIDUAL_BITS>>,
    /// With `start`: the spread of the pixel before. Half of it is the order of the Rice code.
    pub spread: Signal<In, Bits<4>>,
    /// The step is twice this, plus one.
    pub tolerance: Signal<In, Bits<5>>,
    /// Level: takes `next_bit` in each clock in which it is valid.
    pub take: Signal<Out, Bit>,
    /// The next bit, while `bit_valid`.
    pub next_bit: Signal<In, Bit>,
    /// High while there is a bit.
    pub bit_valid: Signal<In, Bit>,
    /// Pulses two clocks after the word's last bit, or after the `start` of an unused output.
    pub done: Signal<Out, Bit>,
    /// The result, valid with `done` and in the clock before.
    pub residual: Signal<Out, Bits<RESIDUAL_BITS>>,
    /// The spread of this code, valid with `done`.
    pub new_spread: Signal<Out, Bits<4>>,
    state: DFF<State>,
    taking: DFF<Bit>,
    finished: DFF<Bit>,
    /// Order 0 has a word of its own for zero, so its other words count from one.
    order_zero: DFF<Bit>,
    /// A one for each bit of the remainder that is still to come.
    remainder_bits: DFF<Bits<6>>,
    /// A one for each of the quotient's first two ones, which have no digit.
    ones: DFF<Bits<2>>,
    weight: DFF<Bits<RESIDUAL_BITS>>,
    total: DFF<Bits<RESIDUAL_BITS>>,
    held_spread: DFF<Bits<4>>,
    /// What the last clock's bit does to `total`, `weight` and `held_spread`.
    adding: DFF<Bit>,
    doubling: DFF<Bit>,
    rising: DFF<Bit>,
    order: Signal<Local, Bits<3>>,
    /// Ones from bit `order` up.
    from_order: Signal<Local, Bits<8>>,
    twice_tolerance: Signal<Local, Bits<RESIDUAL_BITS>>,
    is_one: Signal<Local, Bit>,
}

impl Logic for ResidualDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, taking, finished, order_zero);
        dff_setup!(self, clock, remainder_bits, ones, weight, total);
        dff_setup!(self, clock, held_spread, adding, doubling, rising);
        self.take.next = self.taking.q.val();
        self.done.next = self.finished.q.val();
        self.residual.next = self.total.q.val();
        self.new_spread.next = self.held_spread.q.val();
        self.order.next = self.spread.val().get_bits::<3>(1);
        self.from_order.next = 0b1111_1111.into();
        self.from_order.next = self.from_order.val() << self.order.val();
        self.twice_tolerance.next = bit_cast::<10, 5>(self.tolerance.val()) << 1;
        self.is_one.next = self.bit_valid.val() && self.next_bit.val();

        if self.adding.q.val() {
            self.total.d.next = self.total.q.val() + self.weight.q.val();
        }
        if self.doubling.q.val() {
            self.weight.d.next = self.weight.q.val() << 1;
        }
        if self.rising.q.val() {
            self.held_spread.d.next = self.held_spread.q.val() + 1;
        }
        self.adding.d.next = false;
        self.doubling.d.next = false;
        self.rising.d.next = false;
        self.finished.d.next = false;

        match self.state.q.val() {
            State::Idle => {
                self.total.d.next = 0.into();
                self.weight.d.next = self.offset.val();
                self.ones.d.next = 0.into();
                self.order_zero.d.next = !self.order.val().any();
                self.remainder_bits.d.next = !self.from_order.val().get_bits::<6>(1);
                self.held_spread.d.next = 0.into();
                if self.spread.val().any() {
                    self.held_spread.d.next = self.spread.val() - 1;
                }
                if self.start.val() {
                    self.adding.d.next = self.follows.val();
                    self.taking.d.next = !self.unused.val();
                    if self.unused.val() {
                        self.state.d.next = State::Finish;
                    } else if self.order.val().any() {
                        self.state.d.next = State::Sign;
                    } else {
                        self.state.d.next = State::Nonzero;
                    }
                }
            }
            State::Nonzero => {
                self.rising.d.next = self.is_one.val();
                if self.is_one.val() {
                    self.state.d.next = State::Sign;
                } else if self.bit_valid.val() {
                    self.taking.d.next = false;
                    self.state.d.next = State::Finish;
                }
            }
            State::Sign => {
                self.weight.d.next = self.twice_tolerance.val() | 1;
                if self.next_bit.val() {
                    self.weight.d.next = !self.twice_tolerance.val();
                }
                if self.bit_valid.val() {
                    self.adding.d.next = self.next_bit.val() || self.order_zero.q.val();
                    self.state.d.next = State::More;
                    if self.remainder_bits.q.val().get_bit(0) {
                        self.state.d.next = State::Remainder;
                    }
                }
            }
            State::Remainder => {
                self.adding.d.next = self.is_one.val();
                self.doubling.d.next = self.bit_valid.val();
                if self.bit_valid.val() {
                    self.remainder_bits.d.next = self.remainder_bits.q.val() >> 1;
                    if !self.remainder_bits.q.val().get_bit(1) {
                        self.state.d.next = State::More;
                    }
                }
            }
            State::More => {
                self.adding.d.next = self.is_one.val();
                self.rising.d.next = self.is_one.val();
                if self.is_one.val() {
                    self.ones.d.next = (self.ones.q.val() << 1) | 1;
                    if self.ones.q.val().get_bit(1) {
                        self.state.d.next = State::Digit;
                    }
                } else if self.bit_valid.val() {
                    self.taking.d.next = false;
                    self.state.d.next = State::Finish;
                }
            }
            State::Digit => {
                self.adding.d.next = self.is_one.val();
                self.doubling.d.next = self.bit_valid.val();
                if self.bit_valid.val() {
                    self.state.d.next = State::More;
                }
            }
            State::Finish => {
                self.finished.d.next = true;
                self.state.d.next = State::Hold;
            }
            _ => self.state.d.next = State::Idle,
        }

        if self.reset.val() {
            self.state.d.next = State::Idle;
            self.taking.d.next = false;
            self.finished.d.next = false;
        }
    }
}
