use crate::hdl::*;
use crate::parts::{BitIndex, BusWrite, Fixed, Parameter, Setting, TableRam};
use crate::picture::Drive;
use chainlight_spec::{
    layout::MAX_GROUPS,
    protocol::{
        Register, Table,
        fields::{probe_flags, probe_pattern},
    },
};

const PATTERN_INDEX_BITS: usize = probe_pattern::LAST_WORD.width;
const PATTERN_SETTING_BITS: usize = probe_pattern::ENABLED.end();

/// Drives the LED pins for `Probe` commands, one step at a time.
///
/// A step is `ProbeLow` with CLK low and then `ProbeHigh`, with CLK high if the flags say so. The
/// other pins keep their levels until the next step. With the PRBS flag, `word` is a countdown of
/// steps, which follow without a break and carry a PRBS, or the host's pattern again and again. Like
/// the frame store's data, these are three clocks behind `drive`.
///
/// Where two chains share a data pin, CLK is high in the first half, as the `AntiphaseClocks` expect,
/// and the second half has the second chain's bits. Those are word 1 of the pattern, or the complement
/// of the PRBS. A pattern then has two words for each step.
#[derive(LogicBlock, Default)]
pub struct Prober {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to settings and tables.
    pub bus: Signal<In, BusWrite>,
    /// Level: a packet wants the pins. When it falls, `sdi` and all of `drive` but the row return
    /// to zero.
    pub claim: Signal<In, Bit>,
    /// Level from the scanner: it has stopped or paused.
    pub idle: Signal<In, Bit>,
    /// Pulse: asks for one step, which waits for `owns`.
    pub start: Signal<In, Bit>,
    /// With `start`: this is the command's first step, which takes `word`.
    pub first: Signal<In, Bit>,
    /// Clock, LE, light, bias and PRBS, lowest first. They are read as a step begins, so they must
    /// stay while `busy`.
    pub flags: Signal<In, Bits<5>>,
    /// The serial data for every step, or the countdown for a PRBS. It is valid with `first`.
    pub word: Signal<In, Bits<16>>,
    /// High from the clock after `start` until the step is over.
    pub busy: Signal<Out, Bit>,
    /// High once `claim` and `idle` have both been high for eight clocks, until `claim` falls.
    pub owns: Signal<Out, Bit>,
    /// The LED pins other than data, valid while `owns`.
    pub drive: Signal<Out, Drive>,
    /// The serial data, lane 0 lowest. It is zero unless the prober owns the pins.
    pub sdi: Signal<Out, Bits<16>>,
    /// Two chains share each data pin.
    shared: Parameter<Bit>,
    clock_flag: BitIndex<{ probe_flags::CLOCK.offset }>,
    le_flag: BitIndex<{ probe_flags::LE.offset }>,
    lit_flag: BitIndex<{ probe_flags::LIT.offset }>,
    bias_flag: BitIndex<{ probe_flags::BIAS.offset }>,
    prbs_flag: BitIndex<{ probe_flags::PRBS.offset }>,
    all_groups: Fixed<4, { (1 << MAX_GROUPS) - 1 }>,
    even_lanes: Fixed<16, { probe_flags::EVEN_LANES as usize }>,
    odd_lanes: Fixed<16, { !probe_flags::EVEN_LANES as usize }>,
    pattern_flag: BitIndex<{ probe_pattern::ENABLED.offset }>,
    low: Setting<{ Register::ProbeLow as usize }, 10>,
    high: Setting<{ Register::ProbeHigh as usize }, 10>,
    row: Setting<{ Register::ProbeRow as usize }, 8>,
    pattern_setting: Setting<{ Register::ProbePattern as usize }, PATTERN_SETTING_BITS>,
    pattern: TableRam<{ Table::Pattern as usize }, PATTERN_INDEX_BITS, 16>,
    /// Counts clocks in which the scanner is idle. Its top bit is `owns`.
    idle_clocks: DFF<Bits<4>>,
    wanted: DFF<Bit>,
    stepping: DFF<Bit>,
    second_half: DFF<Bit>,
    timer: DFF<Bits<10>>,
    held_flags: DFF<Bits<5>>,
    held_word: DFF<Bits<16>>,
    /// 0, or -1 in the clock after a step of a PRBS.
    word_step: DFF<Bits<16>>,
    /// A PRBS-15 generator.
    prbs: DFF<Bits<15>>,
    late_prbs: DFF<Bits<2>>,
    /// A delay line: the second chain's bits are due.
    second_turn: DFF<Bits<2>>,
    pattern_index: DFF<Bits<PATTERN_INDEX_BITS>>,
    on_last_word: DFF<Bit>,
    late_pattern: DFF<Bits<16>>,
    data: DFF<Bits<16>>,
}

impl Prober {
    pub(crate) fn new(shared: bool) -> Self {
        Self {
            shared: Parameter::new(shared),
            ..Self::default()
        }
    }
}

impl Logic for Prober {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, idle_clocks, wanted, stepping, second_half);
        dff_setup!(self, clock, timer, held_flags, held_word, word_step, prbs);
        dff_setup!(self, clock, late_prbs, data, pattern_index, on_last_word);
        dff_setup!(self, clock, late_pattern, second_turn);
        clock!(self, clock, low, high, row, pattern_setting, pattern);
        self.low.bus.next = self.bus.val();
        self.high.bus.next = self.bus.val();
        self.row.bus.next = self.bus.val();
        self.pattern_setting.bus.next = self.bus.val();
        self.pattern.bus.next = self.bus.val();
        self.pattern.read.next = true;
        self.pattern.index.next = self.pattern_index.q.val();
        self.late_pattern.d.next = self.pattern.value.val();
        self.on_last_word.d.next = self.pattern_index.q.val()
            == self
                .pattern_setting
                .value
                .val()
                .get_bits::<PATTERN_INDEX_BITS>(0);
        self.busy.next = self.wanted.q.val() || self.stepping.q.val();
        self.owns.next = self.idle_clocks.q.val().get_bit(3);
        self.sdi.next = self.data.q.val();
        self.drive.next.clk =
            self.second_half.q.val() && self.held_flags.q.val().get_bit(self.clock_flag.index());
        if self.shared.val() {
            self.drive.next.clk = self.stepping.q.val()
                && !self.second_half.q.val()
                && self.held_flags.q.val().get_bit(self.clock_flag.index());
            self.pattern.index.next =
                (self.pattern_index.q.val() << 1).replace_bit(0, self.second_half.q.val());
            self.second_turn.d.next =
                (self.second_turn.q.val() << 1).replace_bit(0, self.second_half.q.val());
        }
        self.drive.next.le = self.held_flags.q.val().get_bit(self.le_flag.index());
        self.drive.next.lit = 0.into();
        if self.held_flags.q.val().get_bit(self.lit_flag.index()) {
            self.drive.next.lit = self.all_groups.val();
        }
        self.drive.next.bias = self.held_flags.q.val().get_bit(self.bias_flag.index());
        self.drive.next.row = self.row.value.val();

        self.timer.d.next = self.low.value.val();
        if self.stepping.q.val() && !self.timer.q.val().get_bit(9) {
            self.timer.d.next = self.timer.q.val() - 1;
        } else if self.stepping.q.val() && !self.second_half.q.val() {
            self.timer.d.next = self.high.value.val();
        }

        self.word_step.d.next = 0.into();
        if !self.claim.val() {
            self.idle_clocks.d.next = 0.into();
            self.wanted.d.next = false;
            self.stepping.d.next = false;
            self.second_half.d.next = false;
            self.held_flags.d.next = 0.into();
            self.data.d.next = 0.into();
        } else {
            if !self.idle_clocks.q.val().get_bit(3) {
                self.idle_clocks.d.next = 0.into();
                if self.idle.val() {
                    self.idle_clocks.d.next = self.idle_clocks.q.val() + 1;
                }
            } else if self.held_flags.q.val().get_bit(self.prbs_flag.index()) {
                self.data.d.next = self.odd_lanes.val();
                if self.late_prbs.q.val().get_bit(1) != self.second_turn.q.val().get_bit(1) {
                    self.data.d.next = self.even_lanes.val();
                }
                if self
                    .pattern_setting
                    .value
                    .val()
                    .get_bit(self.pattern_flag.index())
                {
                    self.data.d.next = self.late_pattern.q.val();
                }
            } else if self.second_turn.q.val().get_bit(1) {
                self.data.d.next = self.late_pattern.q.val();
            } else {
                self.data.d.next = self.held_word.q.val();
            }
            self.late_prbs.d.next =
                (self.late_prbs.q.val() << 1).replace_bit(0, self.prbs.q.val().get_bit(0));

            if !self.stepping.q.val() {
                self.prbs.d.next = 0.into();
                self.pattern_index.d.next = 0.into();
                if self.wanted.q.val() && self.idle_clocks.q.val().get_bit(3) {
                    self.wanted.d.next = false;
                    self.stepping.d.next = true;
                    self.held_flags.d.next = self.flags.val();
                }
            } else if self.timer.q.val().get_bit(9) && !self.second_half.q.val() {
                self.second_half.d.next = true;
            } else if self.timer.q.val().get_bit(9) {
                self.second_half.d.next = false;
                self.stepping.d.next = self.held_flags.q.val().get_bit(self.prbs_flag.index())
                    && !self.held_word.q.val().get_bit(15);
                self.prbs.d.next = (self.prbs.q.val() << 1).replace_bit(
                    0,
                    self.prbs.q.val().get_bit(14) == self.prbs.q.val().get_bit(13),
                );
                self.pattern_index.d.next = self.pattern_index.q.val() + 1;
                if self.on_last_word.q.val() {
                    self.pattern_index.d.next = 0.into();
                }
                if self.held_flags.q.val().get_bit(self.prbs_flag.index()) {
                    self.word_step.d.next = 0xFFFF.into();
                }
            }
            if self.start.val() {
                self.wanted.d.next = true;
            }
        }

        self.held_word.d.next = self.held_word.q.val() + self.word_step.q.val();
        if self.start.val() && self.first.val() {
            self.held_word.d.next = self.word.val();
        }
    }
}
