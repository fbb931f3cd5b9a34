//! Clocks one block in a plain loop.

use chainlight_gateware::parts::BusWrite;
use chainlight_spec::protocol::Register;
use rust_hdl::core::vcd_probe::VCDProbe;
use rust_hdl::prelude::*;
use std::{
    cell::Cell,
    fs::{self, File},
    io::BufWriter,
    ops::{Deref, DerefMut},
    panic::catch_unwind,
    path::{Path, PathBuf},
    thread,
};

/// A bench fails after this many clocks, unless its test allows more.
const WATCHDOG_CLOCKS: u64 = 300_000;
/// A waveform holds at most this many clocks before the failure.
pub const WAVEFORM_CLOCKS: u64 = 5_000;
const HALF_PERIOD_PS: u64 = 10_000;

thread_local! {
    /// Clocks of all the benches in this run of the test.
    static CLOCKS: Cell<u64> = const { Cell::new(0) };
    /// In a replay, the value of `CLOCKS` at which the waveform begins.
    static RECORD_FROM: Cell<u64> = const { Cell::new(u64::MAX) };
}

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

/// Where the running test's waveform goes.
pub fn waveform_path() -> PathBuf {
    let test = thread::current()
        .name()
        .unwrap_or("test")
        .replace("::", "-");
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{test}.vcd"))
}

/// Runs a test, which must be repeatable and use one bench at a time.
///
/// Recording is slow, so only a test that has failed is run again to record its last clocks.
pub fn traced(test: fn()) {
    let passes = |record_from| {
        CLOCKS.set(0);
        RECORD_FROM.set(record_from);
        catch_unwind(test).is_ok()
    };
    let path = waveform_path();
    // That of an earlier failure would mislead.
    fs::remove_file(&path).ok();
    if !passes(u64::MAX) {
        let repeated = !passes(CLOCKS.get().saturating_sub(WAVEFORM_CLOCKS));
        assert!(repeated, "the test failed and then passed: seed it");
        panic!("the waveform is in {}", path.display());
    }
}

/// The part of a bench that is the same for every block.
struct Runner {
    clocks: u64,
    limit: u64,
    waveform: Option<VCDProbe<BufWriter<File>>>,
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
        if CLOCKS.get() >= RECORD_FROM.get() {
            self.record(block, (2 * self.clocks + u64::from(high)) * HALF_PERIOD_PS);
        }
        if high {
            CLOCKS.set(CLOCKS.get() + 1);
            self.clocks += 1;
            assert!(
                self.clocks <= self.limit,
                "watchdog: still running after {} clocks",
                self.limit
            );
        }
    }

    fn record(&mut self, block: &dyn Block, time: u64) {
        let mut probe = self.waveform.take().unwrap_or_else(|| {
            fs::create_dir_all(env!("CARGO_TARGET_TMPDIR")).unwrap();
            write_vcd_header(
                BufWriter::new(File::create(waveform_path()).unwrap()),
                block,
            )
        });
        probe.timestamp(time).unwrap();
        self.waveform = Some(write_vcd_change(probe, block));
    }
}

/// The bus in the clock of a write.
pub fn decoded(address: usize, data: u16) -> BusWrite {
    let strobe = if address < 24 {
        address
    } else {
        24 + address / 1024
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
            waveform: None,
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
