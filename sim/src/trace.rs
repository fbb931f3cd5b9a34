//! A VCD file of the FPGA's pins, written as the board runs.

use std::io::{self, BufWriter, Write};

use chainlight_spec::layout::{Pinout, TopPort};
use vcd::{IdCode, ReferenceIndex, Value, VarType};

use crate::{flash::FlashPins, pins::Pins};

/// The number of the VCD identifier `A`. Letters are easier to search for than `!`, `#` and `$`.
const FIRST_ID: u32 = (b'A' - b'!') as u32;

/// One traced port, with its VCD identifier.
struct Signal {
    port: TopPort,
    width: usize,
    id: IdCode,
    /// Its latest level in the file.
    written: Option<u16>,
}

impl Signal {
    fn write(&self, changes: &mut vcd::Writer<impl Write>, level: u16) -> io::Result<()> {
        if self.port.bus_limit().is_some() {
            let bits: [Value; 16] = std::array::from_fn(|i| (level & 0x8000 >> i != 0).into());
            changes.change_vector(self.id, &bits[bits.len() - self.width..])
        } else {
            changes.change_scalar(self.id, level != 0)
        }
    }
}

/// The electrical level of `port`.
fn level(
    port: TopPort,
    pins: &Pins,
    uart_rx: bool,
    sdo: u16,
    (flash, miso): (FlashPins, bool),
) -> u16 {
    use TopPort::*;
    match port {
        Oscillator => 0,
        UartRx => uart_rx.into(),
        UartTx => pins.uart_tx.into(),
        Clk | ClkCopy => pins.clk.into(),
        ClkB => pins.clk_b.into(),
        Le | LeCopy => pins.le.into(),
        Oe => pins.lit.into(),
        OeN => (!pins.lit).into(),
        Sdi => pins.sdi,
        Sdo => sdo,
        Row | RowClk | RowClkCopy => pins.row.into(),
        RowReset | RowResetCopy => (pins.row >> 1).into(),
        Bias => pins.bias.into(),
        LinkLed => (!pins.link_led).into(),
        ErrorLed => (!pins.error_led).into(),
        FlashSck => flash.sck.into(),
        FlashCsN => (!flash.select).into(),
        FlashMosi => flash.mosi.into(),
        FlashMiso => miso.into(),
    }
}

/// A waveform in progress. It buffers by itself, so end it with [`Trace::finish`].
pub struct Trace<W: Write> {
    /// A `vcd::Writer` never gives its writer back, so each use makes a new one that borrows this.
    writer: BufWriter<W>,
    signals: Vec<Signal>,
    /// The flash's pins and its MISO.
    flash: (FlashPins, bool),
    /// The latest timestamp in the file.
    latest_ps: Option<u64>,
}

impl<W: Write> Trace<W> {
    /// Writes the header: the ports of a layout in scope `top`, with times in ps.
    pub fn new(writer: W, pinout: &Pinout) -> io::Result<Self> {
        let mut writer = BufWriter::with_capacity(1 << 16, writer);
        // `vcd` puts a space before the unit, and scripts that read the trace look for `1ps`.
        writeln!(writer, "$timescale 1ps $end")?;
        let mut header = vcd::Writer::new(&mut writer);
        header.add_module("top")?;
        let mut signals = Vec::new();
        // The 12 MHz clock would swamp the rest. The two polarities of OE have one identifier.
        let other_oe = if pinout.oe_active_high {
            TopPort::OeN
        } else {
            TopPort::Oe
        };
        let ports = TopPort::all().filter(|port| ![TopPort::Oscillator, other_oe].contains(port));
        for (id, port) in (FIRST_ID..).map(IdCode::from).zip(ports) {
            let width = pinout.width(port).min(u16::BITS as usize);
            if width > 0 {
                let range = port
                    .bus_limit()
                    .map(|_| ReferenceIndex::Range(width as u32 - 1, 0));
                header.var_def(VarType::Wire, width as u32, id, port.name(), range)?;
                signals.push(Signal {
                    port,
                    width,
                    id,
                    written: None,
                });
            }
        }
        header.upscope()?;
        header.enddefinitions()?;
        Ok(Self {
            writer,
            signals,

            flash: (FlashPins::default(), true),
            latest_ps: None,
        })
    }

    /// The flash's pins have these levels from the next record on. They are idle until the first call.
    pub(crate) fn set_flash(&mut self, pins: FlashPins, miso: bool) {
        self.flash = (pins, miso);
    }

    /// The pins have these levels from `time_ps` on. Only changes are written, and an earlier
    /// time than the last counts as the last.
    pub fn record(&mut self, time_ps: u64, pins: &Pins, uart_rx: bool, sdo: u16) -> io::Result<()> {
        for index in 0..self.signals.len() {
            let signal = &mut self.signals[index];
            let level = level(signal.port, pins, uart_rx, sdo, self.flash);
            let level = level & u16::MAX >> (16 - signal.width);
            if signal.written.replace(level) != Some(level) {
                self.timestamp(time_ps)?;
                self.signals[index].write(&mut vcd::Writer::new(&mut self.writer), level)?;
            }
        }
        Ok(())
    }

    /// Ends the waveform at `time_ps`, flushes it and gives the writer back.
    pub fn finish(mut self, time_ps: u64) -> io::Result<W> {
        self.timestamp(time_ps)?;
        self.writer.flush()?;
        Ok(self.writer.into_inner()?)
    }

    /// Writes a timestamp unless the file has reached that time.
    fn timestamp(&mut self, time_ps: u64) -> io::Result<()> {
        if self.latest_ps < Some(time_ps) {
            self.latest_ps = Some(time_ps);
            vcd::Writer::new(&mut self.writer).timestamp(time_ps)?;
        }
        Ok(())
    }
}
