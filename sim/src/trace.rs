//! A VCD file of the FPGA's pins, written as the board runs.

use std::io::{self, Write};

use chainlight_spec::layout::{PinSharing, Pinout, Ports};
use vcd::{IdCode, ReferenceIndex, Value, VarType};

use crate::{flash::FlashPins, pins::Pins};

/// Text is handed to the writer in pieces of about this size.
const CHUNK_BYTES: usize = 1 << 16;

/// Every port that a layout can have, apart from the 12 MHz clock, which would swamp the rest.
const PORTS: usize = 22;

/// The number of the VCD identifier `A`. Letters are easier to search for than `!`, `#` and `$`.
const FIRST_ID: u32 = (b'A' - b'!') as u32;

/// One traced port: its bits within [`levels`], and its VCD identifier.
struct Signal {
    port: usize,
    width: usize,
    is_bus: bool,
    id: IdCode,
}

impl Signal {
    fn write(&self, changes: &mut vcd::Writer<impl Write>, level: u16) -> io::Result<()> {
        if self.is_bus {
            let bits: [Value; 16] = std::array::from_fn(|i| (level & 0x8000 >> i != 0).into());
            changes.change_vector(self.id, &bits[bits.len() - self.width..])
        } else {
            changes.change_scalar(self.id, level != 0)
        }
    }
}

/// Name, width and whether it is a bus, for each port. A port that is absent has no width.
fn declarations(pinout: &Pinout, has_flash: bool) -> [(&'static str, usize, bool); PORTS] {
    let ports = &pinout.ports;
    let second_clock = usize::from(pinout.sharing == PinSharing::SecondClock);
    let adapter = usize::from(pinout.sharing == PinSharing::Adapter);
    let copies = usize::from(pinout.copies);
    let flash = usize::from(has_flash);
    let oe = if ports.oe_active_high {
        "led_oe"
    } else {
        "led_oe_n"
    };
    [
        ("uart_rx", 1, false),
        ("uart_tx", 1, false),
        ("led_clk", 1, false),
        ("led_le", 1, false),
        (oe, ports.groups, true),
        ("led_sdi", ports.lanes, true),
        ("led_sdo", ports.sdo_lanes, true),
        ("led_row", ports.row_pins, true),
        ("led_bias", ports.bias.into(), false),
        ("status_link_n", ports.status_leds.into(), false),
        ("status_error_n", ports.status_leds.into(), false),
        ("led_clk_b", second_clock, false),
        ("led_row_clk", adapter, false),
        ("led_row_reset", adapter, false),
        ("led_clk_copy", copies, false),
        ("led_le_copy", copies, false),
        ("led_row_clk_copy", copies, false),
        ("led_row_reset_copy", copies, false),
        ("flash_sck", flash, false),
        ("flash_cs_n", flash, false),
        ("flash_mosi", flash, false),
        ("flash_miso", flash, false),
    ]
}

/// The electrical level of each port, in the order of [`declarations`].
fn levels(
    pins: &Pins,
    clk_b: bool,
    uart_rx: bool,
    sdo: u16,
    (flash, miso): (FlashPins, bool),
    oe_active_high: bool,
) -> [u16; PORTS] {
    let oe = if oe_active_high { pins.lit } else { !pins.lit };
    let (row_clk, row_reset) = (pins.row & 1, pins.row >> 1 & 1);
    [
        uart_rx.into(),
        pins.uart_tx.into(),
        pins.clk.into(),
        pins.le.into(),
        oe.into(),
        pins.sdi,
        sdo,
        pins.row.into(),
        pins.bias.into(),
        (!pins.link_led).into(),
        (!pins.error_led).into(),
        clk_b.into(),
        row_clk.into(),
        row_reset.into(),
        pins.clk.into(),
        pins.le.into(),
        row_clk.into(),
        row_reset.into(),
        flash.sck.into(),
        (!flash.select).into(),
        flash.mosi.into(),
        miso.into(),
    ]
}

/// A waveform in progress. It buffers by itself, so end it with [`Trace::finish`].
pub struct Trace<W: Write> {
    writer: W,
    /// What `writer` has not had yet. A `vcd::Writer` never gives its writer back, so each use
    /// makes a new one that borrows this.
    text: Vec<u8>,
    signals: Vec<Signal>,
    oe_active_high: bool,
    clk_b: bool,
    /// The flash's pins and its MISO.
    flash: (FlashPins, bool),
    /// The bits of each port that the layout has.
    masks: [u16; PORTS],
    /// The latest timestamp in the file, and the levels there.
    written: Option<(u64, [u16; PORTS])>,
}

impl<W: Write> Trace<W> {
    /// Writes the header: the ports of a layout in scope `top`, with times in ps.
    pub fn create(writer: W, ports: &Ports) -> io::Result<Self> {
        Self::for_pinout(writer, &Pinout::from(*ports))
    }

    /// As [`Trace::create`], for a layout whose chains may share pins.
    pub fn for_pinout(writer: W, pinout: &Pinout) -> io::Result<Self> {
        Self::begin(writer, pinout, false)
    }

    /// As [`Trace::for_pinout`], with the flash's ports too.
    pub(crate) fn with_flash(writer: W, pinout: &Pinout) -> io::Result<Self> {
        Self::begin(writer, pinout, true)
    }

    fn begin(mut writer: W, pinout: &Pinout, has_flash: bool) -> io::Result<Self> {
        // `vcd` puts a space before the unit, and scripts that read the trace look for `1ps`.
        let mut text = b"$timescale 1ps $end\n".to_vec();
        let mut header = vcd::Writer::new(&mut text);
        header.add_module("top")?;
        let mut signals = Vec::new();
        let mut masks = [0; PORTS];
        for (port, (name, width, is_bus)) in declarations(pinout, has_flash).into_iter().enumerate()
        {
            let width = width.min(u16::BITS as usize);
            if width == 0 {
                continue;
            }
            let range = is_bus.then_some(ReferenceIndex::Range(width as u32 - 1, 0));
            let id = IdCode::from(FIRST_ID + port as u32);
            header.var_def(VarType::Wire, width as u32, id, name, range)?;
            masks[port] = ((1u32 << width) - 1) as u16;
            signals.push(Signal {
                port,
                width,
                is_bus,
                id,
            });
        }
        header.upscope()?;
        header.enddefinitions()?;
        writer.write_all(&text)?;
        Ok(Self {
            writer,
            text: Vec::with_capacity(2 * CHUNK_BYTES),
            signals,
            oe_active_high: pinout.ports.oe_active_high,
            clk_b: false,
            flash: (FlashPins::default(), true),
            masks,
            written: None,
        })
    }

    /// The flash's pins have these levels from the next record on. They are idle until the first call.
    pub(crate) fn set_flash(&mut self, pins: FlashPins, miso: bool) {
        self.flash = (pins, miso);
    }

    /// The pins have these levels from `time_ps` on. Only changes are written, and an earlier
    /// time than the last counts as the last.
    pub fn record(&mut self, time_ps: u64, pins: &Pins, uart_rx: bool, sdo: u16) -> io::Result<()> {
        self.record_with_clk_b(time_ps, pins, self.clk_b, uart_rx, sdo)
    }

    /// As [`Trace::record`], which leaves `led_clk_b` as it was.
    pub fn record_with_clk_b(
        &mut self,
        time_ps: u64,
        pins: &Pins,
        clk_b: bool,
        uart_rx: bool,
        sdo: u16,
    ) -> io::Result<()> {
        self.clk_b = clk_b;
        let mut new = levels(pins, clk_b, uart_rx, sdo, self.flash, self.oe_active_high);
        for (level, mask) in new.iter_mut().zip(self.masks) {
            *level &= mask;
        }
        // At the start every port counts as changed.
        let old = self.written.map_or(new.map(|level| !level), |(_, old)| old);
        if old == new {
            return Ok(());
        }
        self.written = Some((self.timestamp(time_ps)?, new));
        let mut changes = vcd::Writer::new(&mut self.text);
        for signal in &self.signals {
            if old[signal.port] != new[signal.port] {
                signal.write(&mut changes, new[signal.port])?;
            }
        }
        if self.text.len() >= CHUNK_BYTES {
            self.drain()?;
        }
        Ok(())
    }

    /// Ends the waveform at `time_ps`, flushes it and gives the writer back.
    pub fn finish(mut self, time_ps: u64) -> io::Result<W> {
        self.timestamp(time_ps)?;
        self.drain()?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    fn drain(&mut self) -> io::Result<()> {
        let result = self.writer.write_all(&self.text);
        self.text.clear();
        result
    }

    /// Writes a timestamp unless the file has reached that time, and returns the file's time.
    fn timestamp(&mut self, time_ps: u64) -> io::Result<u64> {
        if let Some((latest, _)) = self.written
            && latest >= time_ps
        {
            return Ok(latest);
        }
        vcd::Writer::new(&mut self.text).timestamp(time_ps)?;
        Ok(time_ps)
    }
}
