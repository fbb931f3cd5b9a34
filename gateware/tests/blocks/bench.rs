//! Clocks one block in a plain loop.

use crate::recorder::Recorder;
use chainlight_gateware::parts::BusWrite;
use chainlight_spec::protocol::Register;
use rust_hdl_core::prelude::*;
use std::ops::{Deref, DerefMut};

/// A bench fails after this many clocks, unless its test allows more.
const WATCHDOG_CLOCKS: u64 = 300_000;

/// A bench for a block with a `clock`, and for one with a `bus` too.
macro_rules! bench {
    ($block:expr) => {
        $crate::bench::Bench::new($block, |block| &mut block.clock, None)
    };
    ($block:expr, bus) => {
        $crate::bench::Bench::new(
            $block,
            |block| &mut block.clock,
            Some(|block| &mut block.bus),
        )
    };
}

/// Holds an input high for one clock.
macro_rules! pulse {
    ($bench:ident.$port:ident) => {{
        $bench.$port.next = true;
        $bench.tick();
        $bench.$port.next = false;
    }};
}

/// The part of a bench that is the same for every block.
struct Runner {
    clocks: u64,
    limit: u64,
    recorder: Recorder,
}

impl Runner {
    fn settle(block: &mut dyn Block) {
        let settled = (0..100).any(|_| {
            block.update_all();
            !block.has_changed()
        });
        assert!(settled, "the block has a combinational loop");
    }

    fn half_clock(&mut self, block: &mut dyn Block, high: bool) {
        Self::settle(block);
        self.recorder.sample(block, self.clocks, high);
        if high {
            self.clocks += 1;
            assert!(
                self.clocks <= self.limit,
                "watchdog: still running after {} clocks",
                self.limit
            );
        }
    }
}

/// The bus in the clock of a write.
pub fn decoded(address: usize, data: u16) -> BusWrite {
    let strobe = if address < 24 {
        address
    } else {
        24 + address / 1024 % 8
    };
    BusWrite {
        data: data.to_bits(),
        offset: (address % 2048).to_bits(),
        strobes: bits(1 << strobe),
    }
}

type Port<B, T> = fn(&mut B) -> &mut Signal<In, T>;

/// A block and its clock. Set inputs, [`tick`](Self::tick), and read outputs.
pub struct Bench<B> {
    block: Box<B>,
    clock: Port<B, Clock>,
    bus: Option<Port<B, BusWrite>>,
    runner: Runner,
}

impl<B: Block> Bench<B> {
    pub fn new(block: B, clock: Port<B, Clock>, bus: Option<Port<B, BusWrite>>) -> Self {
        let runner = Runner {
            clocks: 0,
            limit: WATCHDOG_CLOCKS,
            recorder: Recorder::default(),
        };
        let mut bench = Self {
            block: Box::new(block),
            clock,
            bus,
            runner,
        };
        bench.settle();
        bench
    }

    /// Sets the watchdog.
    pub fn allow(&mut self, clocks: usize) {
        self.runner.limit = clocks as u64;
    }

    /// Lets outputs follow inputs, with no clock.
    pub fn settle(&mut self) {
        Runner::settle(&mut *self.block);
    }

    /// One clock, which ends just after the rising edge.
    #[inline(never)]
    pub fn tick(&mut self) {
        for high in [false, true] {
            (self.clock)(&mut self.block).next = high.into();
            self.runner.half_clock(&mut *self.block, high);
        }
    }

    pub fn ticks(&mut self, clocks: usize) {
        (0..clocks).for_each(|_| self.tick());
    }

    /// Ticks until `done`, and says how many clocks that took.
    pub fn until(&mut self, done: fn(&B) -> bool) -> usize {
        let mut clocks = 0;
        while !done(&self.block) {
            self.tick();
            clocks += 1;
        }
        clocks
    }

    /// Fails unless `holds` now and after each of the next `clocks`.
    #[track_caller]
    pub fn stays(&mut self, clocks: usize, holds: fn(&B) -> bool) {
        assert!(holds(&self.block), "untrue from the start");
        for clock in 1..=clocks {
            self.tick();
            assert!(holds(&self.block), "untrue after {clock} clocks");
        }
    }

    /// Writes one word on the bus.
    #[inline(never)]
    pub fn write(&mut self, address: usize, data: u16) {
        let bus = self.bus.expect("this bench has no bus");
        bus(&mut self.block).next = decoded(address, data);
        self.tick();
        bus(&mut self.block).next = BusWrite::default();
        self.ticks(4);
    }

    pub fn set(&mut self, register: Register, value: u16) {
        self.write(register as usize, value);
    }

    /// Sets a register that is a countdown.
    pub fn set_count(&mut self, register: Register, count: usize) {
        self.set(register, chainlight_spec::protocol::countdown(count as u32));
    }
}

impl<B> Deref for Bench<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.block
    }
}

impl<B> DerefMut for Bench<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.block
    }
}
