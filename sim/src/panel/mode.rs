//! The mode of the chips on one OE pin and one clock: "Operation Mode Switching" of the MBI5169,
//! MBI5368, TLC5916 and TLC5926, and the MBI5169's "Reading Error Status Code".
//!
//! The chips know OE only as they sample it at rising CLK edges. High, low, high are edges 1 to 3
//! of a switch; LE at edge 4 chooses the mode; and LE latches nothing from edge 3 to edge 5.

use super::pulse::Shape;
use super::sheet::{ERROR_EDGES, ERROR_SETUP, SWITCH_HOLD};
use super::timing::{NEVER, TimingChecker, too_soon};
use super::violation::Parameter;

/// The last three samples of a switch's start, with a one where OE was asserted.
const TRIGGER: u8 = 0b010;

/// What the shift registers take in place of their serial data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readback {
    Errors,
    Undefined,
}

/// The latest edge of a switch that is under way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    Third,
    Fourth,
}

/// An OE edge that was too near a rising CLK edge for the sample to be sure.
#[derive(Clone, Copy)]
struct MarginalEdge {
    parameter: Parameter,
    since: u64,
    at: u64,
    min_ps: u64,
}

/// The chips that see the same OE at the same clock edges.
#[derive(Clone, Copy, Default)]
pub(super) struct ChipSet {
    pub group: usize,
    pub clock: usize,
    pub lanes: u32,
}

impl ChipSet {
    /// Every set that has a lane in use.
    pub fn all(shape: Shape) -> impl Iterator<Item = Self> {
        let of_group = move |group| {
            shape.clocks().map(move |clock| Self {
                group,
                clock,
                lanes: shape.lanes_of(group) & shape.lanes_on(clock),
            })
        };
        (0..shape.groups)
            .flat_map(of_group)
            .filter(|chips| chips.lanes != 0)
    }
}

#[derive(Default)]
pub(super) struct Mode {
    pub chips: ChipSet,
    /// The special mode reads errors.
    detects: bool,
    pub special: bool,
    switch: Option<Edge>,
    /// OE at past edges, the latest in bit 0, with a one where it was asserted.
    samples: u8,
    /// For the last three samples, the latest first.
    marginal_edges: [Option<MarginalEdge>; 3],
    /// How many samples on end have found OE asserted.
    asserted_samples: u32,
    /// The edges in the latest OE pulse.
    pulse_edges: u32,
    oe_changed: u64,
    /// When the currents last changed, by OE or by the LED supply.
    currents_changed: u64,
    /// LE rose during a switch, and has not chosen a mode.
    latch_ignored: bool,
}

impl Mode {
    pub fn new(chips: ChipSet, detects: bool) -> Self {
        Self {
            chips,
            detects,
            oe_changed: NEVER,
            currents_changed: NEVER,
            ..Self::default()
        }
    }

    pub fn power_cycle(&mut self) {
        *self = Self::new(self.chips, self.detects);
    }

    pub fn is_switching(&self) -> bool {
        self.switch.is_some()
    }

    /// Whether the latest edge was the third of a switch.
    pub fn began_switch(&self) -> bool {
        self.switch == Some(Edge::Third)
    }

    /// Whether the latest OE pulse is one that triggers a switch, and so may be short.
    pub fn is_trigger_pulse(&self) -> bool {
        self.pulse_edges == 1 && self.asserted_samples == 1
    }

    fn is_detecting(&self) -> bool {
        self.detects && self.special
    }

    pub fn supply_changed(&mut self, now: u64) {
        self.currents_changed = now;
    }

    pub fn le_changed(&mut self, now: u64, high: bool, checker: &mut TimingChecker) {
        if !high && self.latch_ignored {
            checker.report_count(Parameter::SwallowedLatch, now, 1, 0);
        }
        self.latch_ignored = high && self.is_switching();
    }

    /// Gives [`Readback::Undefined`] if this ends an error read that had too few edges.
    pub fn oe_changed(
        &mut self,
        now: u64,
        asserted: bool,
        clk_rose: u64,
        checker: &mut TimingChecker,
    ) -> Option<Readback> {
        self.oe_changed = now;
        if let Some(edge) = MarginalEdge::of(Parameter::OeHold, clk_rose, now, SWITCH_HOLD) {
            self.marginal_edges[0] = Some(edge);
            self.check_marginal_edges(checker);
        }
        if asserted {
            self.pulse_edges = 0;
            self.currents_changed = now;
        } else if self.is_detecting() && self.pulse_edges > 0 && self.asserted_samples > 1 {
            if self.asserted_samples < ERROR_EDGES {
                checker.report_count(
                    Parameter::ErrorEdges,
                    now,
                    self.asserted_samples,
                    ERROR_EDGES,
                );
                return Some(Readback::Undefined);
            }
            let settled = self.currents_changed.min(clk_rose);
            checker.require(Parameter::ErrorSetup, settled, clk_rose, ERROR_SETUP);
        }
        None
    }

    /// A rising CLK edge. Call it after the changes of its instant.
    pub fn clock(
        &mut self,
        now: u64,
        asserted: bool,
        le: bool,
        checker: &mut TimingChecker,
    ) -> Option<Readback> {
        self.samples = self.samples << 1 | u8::from(asserted);
        let edge = MarginalEdge::of(Parameter::OeSetup, self.oe_changed, now, checker.oe_setup());
        self.marginal_edges = [edge, self.marginal_edges[0], self.marginal_edges[1]];
        self.check_marginal_edges(checker);
        if asserted {
            self.asserted_samples = self.asserted_samples.saturating_add(1);
            self.pulse_edges = self.pulse_edges.saturating_add(1);
        } else {
            self.asserted_samples = 0;
        }

        // An LE that is high now either chooses the mode, or outlasts the switch and latches.
        self.latch_ignored = false;
        self.switch = if self.samples & 0b111 == TRIGGER {
            Some(Edge::Third)
        } else if self.began_switch() {
            self.special = le;
            Some(Edge::Fourth)
        } else {
            None
        };

        (self.is_detecting() && self.asserted_samples >= ERROR_EDGES).then(|| {
            if too_soon(self.currents_changed, now, ERROR_SETUP) {
                Readback::Undefined
            } else {
                Readback::Errors
            }
        })
    }

    /// An unsure sample matters if it decides whether a switch starts, or falls in an error read.
    fn check_marginal_edges(&mut self, checker: &mut TimingChecker) {
        let Some(edge) = self.marginal_edges.iter().find_map(|&edge| edge) else {
            return;
        };
        let agrees = |age: usize| (self.samples ^ TRIGGER) >> age & 1 == 0;
        if self.is_detecting()
            || (0..3).all(|age| agrees(age) || self.marginal_edges[age].is_some())
        {
            checker.require(edge.parameter, edge.since, edge.at, edge.min_ps);
            self.marginal_edges = [None; 3];
        }
    }
}

impl MarginalEdge {
    fn of(parameter: Parameter, since: u64, at: u64, min_ps: u64) -> Option<Self> {
        too_soon(since, at, min_ps).then_some(Self {
            parameter,
            since,
            at,
            min_ps,
        })
    }
}
