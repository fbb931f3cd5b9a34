//! Reads a PCF file and works out which ports it has.

use super::{
    LayoutError, MAX_GROUPS, MAX_LANES, MAX_ROW_PINS, PinSharing, Pinout, Ports,
    pinout::ADAPTER_PINS, pins,
};
use crate::spelling::{nearest, shortened};

/// Ports of one bit, each with the on-board pin that it may use in place of a PMOD pin.
const WIRES: &[(&str, Option<u8>)] = &[
    ("clk_12m", Some(pins::CLOCK)),
    ("uart_rx", Some(pins::UART_RX)),
    ("uart_tx", Some(pins::UART_TX)),
    ("status_link_n", Some(pins::GREEN_LED)),
    ("status_error_n", Some(pins::RED_LED)),
    ("led_clk", None),
    ("led_le", None),
    ("led_bias", None),
    (SECOND_CLOCK, None),
    (ROW_COUNTER[0], None),
    (ROW_COUNTER[1], None),
    (COPIES[0], None),
    (COPIES[1], None),
    (COPIES[2], None),
    (COPIES[3], None),
];

const SECOND_CLOCK: &str = "led_clk_b";

/// The ports that make a layout one for the single-PMOD adapter, and those for a second adapter.
const ROW_COUNTER: [&str; 2] = ["led_row_clk", "led_row_reset"];
const COPIES: [&str; 4] = [
    "led_clk_copy",
    "led_le_copy",
    "led_row_clk_copy",
    "led_row_reset_copy",
];

/// The ports that the adapter has no use for.
pub const NOT_ON_ADAPTER: [&str; 3] = [SECOND_CLOCK, "led_row", "led_sdo"];

/// Indexed ports, each with its greatest width.
const BUSES: &[(&str, usize)] = &[
    ("led_sdi", MAX_LANES),
    ("led_sdo", MAX_LANES),
    ("led_oe_n", MAX_GROUPS),
    ("led_oe", MAX_GROUPS),
    ("led_row", MAX_ROW_PINS),
];

/// Far more than a `set_io` line with every option has.
const MAX_WORDS: usize = 64;

/// One `set_io` line.
struct Assignment<'a> {
    line: usize,
    /// The port as written, with its index.
    port: &'a str,
    /// The port without its index.
    name: &'static str,
    /// 0 on a port of one bit.
    index: usize,
    pin: u8,
}

/// Known ports on usable pins, none of them twice.
pub struct Pcf<'a>(Vec<Assignment<'a>>);

impl<'a> Pcf<'a> {
    pub fn parse(text: &'a str) -> Result<Self, LayoutError> {
        let mut seen: Vec<Assignment> = Vec::new();
        for (line, text) in (1..).zip(text.lines()) {
            let Some((port, pin)) = set_io(line, text)? else {
                continue;
            };
            let (name, index) = known_port(line, port)?;
            let pin = usable_pin(line, port, name, pin)?;
            if let Some(first) = seen
                .iter()
                .find(|a| (a.name, a.index) == (name, index))
                .map(|a| a.line)
            {
                return Err(LayoutError::PortTwice {
                    line,
                    port: port.into(),
                    first,
                });
            }
            if let Some(first) = seen.iter().find(|a| a.pin == pin).map(|a| a.line) {
                return Err(LayoutError::PinTwice { line, pin, first });
            }
            seen.push(Assignment {
                line,
                port,
                name,
                index,
                pin,
            });
        }
        Ok(Self(seen))
    }

    /// Checks that the ports together make a controller.
    pub fn ports(&self) -> Result<Ports, LayoutError> {
        let oe_active_high = self.has("led_oe");
        if oe_active_high && self.has("led_oe_n") {
            let line = self.last_line("led_oe").max(self.last_line("led_oe_n"));
            return Err(LayoutError::BothEnables { line });
        }
        let enable = if oe_active_high { "led_oe" } else { "led_oe_n" };
        let status = ["status_link_n", "status_error_n"];
        let status_leds = status.iter().any(|name| self.has(name));

        let mut needed = vec![
            "clk_12m", "uart_rx", "uart_tx", "led_clk", "led_le", "led_sdi", enable,
        ];
        if status_leds {
            needed.extend(status);
        }
        let has_copies = COPIES.iter().any(|name| self.has(name));
        if has_copies {
            needed.extend(COPIES);
        }
        let is_adapter = has_copies || ROW_COUNTER.iter().any(|name| self.has(name));
        if is_adapter {
            self.check_adapter()?;
            needed.extend(ROW_COUNTER);
        }
        if let Some(name) = needed.into_iter().find(|name| !self.has(name)) {
            return Err(LayoutError::MissingPort {
                port: spelled(name, 0),
            });
        }

        let data_pins = self.width("led_sdi")?;
        let lanes = data_pins << usize::from(is_adapter || self.has(SECOND_CLOCK));
        let groups = self.width(enable)?;
        if !lanes.is_multiple_of(groups) {
            let line = self.last_line(enable);
            return Err(LayoutError::UnequalGroups {
                line,
                groups,
                lanes,
            });
        }
        let sdo_lanes = self.width("led_sdo")?;
        if sdo_lanes > lanes {
            let line = self.last_line("led_sdo");
            return Err(LayoutError::TooManyReturns { line, lanes });
        }
        Ok(Ports {
            lanes: data_pins,
            groups,
            oe_active_high,
            row_pins: self.width("led_row")?,
            sdo_lanes,
            bias: self.has("led_bias"),
            status_leds,
        })
    }

    fn check_adapter(&self) -> Result<(), LayoutError> {
        if let Some(extra) = self.0.iter().find(|a| NOT_ON_ADAPTER.contains(&a.name)) {
            return Err(LayoutError::UnknownPort {
                line: extra.line,
                port: extra.name.into(),
                nearest: String::new(),
            });
        }
        match self.width("led_sdi")? {
            pins if pins.is_multiple_of(ADAPTER_PINS) => Ok(()),
            MAX_LANES => Err(LayoutError::BusTooWide {
                line: self.last_line("led_sdi"),
                bus: "led_sdi",
                most: MAX_LANES / ADAPTER_PINS * ADAPTER_PINS,
            }),
            pins => Err(LayoutError::MissingPort {
                port: spelled("led_sdi", pins),
            }),
        }
    }

    /// The lines that would place the flash's ports that the file leaves out.
    pub fn missing_flash_lines(&self) -> String {
        let missing = pins::FLASH.iter().filter(|(port, _)| !self.has(port));
        missing
            .map(|(port, pin)| format!("set_io {port} {pin}\n"))
            .collect()
    }

    /// A checksum that comments, spacing, the order of lines and the flash's ports do not change.
    pub fn id(&self) -> u32 {
        let mut pairs: Vec<_> = self
            .0
            .iter()
            .filter(|a| pins::of_flash(a.name).is_none())
            .map(|a| format!("{} {}\n", spelled(a.name, a.index), a.pin))
            .collect();
        pairs.sort();
        crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(pairs.concat().as_bytes())
    }

    /// A sentence on an OE that is asserted before the FPGA starts, with the resistor that holds it off.
    pub fn unheld_enables(&self) -> Option<String> {
        const LIT: &str = "LEDs are lit while the FPGA is unconfigured, as at power-on and during `flash`, \
            and one row can burn";
        if self.has("led_oe") {
            return Some(format!(
                "`led_oe` is active high, and the FPGA pulls its pins up until it starts. So the {LIT}. \
                 Fit 4.7 kΩ from each OE pin to ground"
            ));
        }
        let pulled_low = |enable: &Assignment| {
            let mut pins = pins::PULLED_LOW.iter();
            let (_, pin, resistor) = pins.find(|(pin, ..)| *pin == enable.pin)?;
            Some(format!(
                "`{}` is on PMOD1A pin {pin}, which the LED Panel PMOD pulls low with 10 kΩ. With that \
                 PMOD fitted, its {LIT}. Layout `hub75x2-pmod` has no such pin. To keep this one, remove \
                 the PMOD's {resistor} and fit a 10 kΩ pull-up to 3.3 V, or leave {resistor} and fit 1 kΩ",
                enable.port
            ))
        };
        let enables = self.bits("led_oe_n").filter(|_| !self.has(ROW_COUNTER[0]));
        enables.filter_map(pulled_low).reduce(|a, b| a + ". " + &b)
    }

    /// Whether each LED port of `other` is here too, on the same pin.
    pub fn has_led_pins_of(&self, other: &Pcf) -> bool {
        let place = |a: &Assignment| (a.name, a.index, a.pin);
        let mut theirs = other.0.iter().filter(|a| a.name.starts_with("led_"));
        theirs.all(|theirs| self.0.iter().any(|ours| place(ours) == place(theirs)))
    }

    fn bits(&self, name: &'static str) -> impl Iterator<Item = &Assignment<'a>> {
        self.0.iter().filter(move |a| a.name == name)
    }

    fn has(&self, name: &'static str) -> bool {
        self.bits(name).next().is_some()
    }

    fn last_line(&self, name: &'static str) -> usize {
        self.bits(name).last().map_or(0, |a| a.line)
    }

    fn width(&self, bus: &'static str) -> Result<usize, LayoutError> {
        let mut bits: Vec<_> = self.bits(bus).collect();
        bits.sort_by_key(|a| a.index);
        if let [first, _, ..] = bits[..]
            && first.port == bus
        {
            return Err(LayoutError::UnknownPort {
                line: first.line,
                port: bus.into(),
                nearest: spelled(bus, 0),
            });
        }
        match bits.iter().enumerate().find(|(index, a)| a.index != *index) {
            Some((missing, after)) => Err(LayoutError::BusGap {
                line: after.line,
                bus,
                missing,
            }),
            None => Ok(bits.len()),
        }
    }
}

/// The pinout of a checked file. The planner asks often, so this only looks for three names.
pub fn pinout(text: &str, ports: Ports) -> Pinout {
    let has = |name: &str| {
        let mut lines = text.lines().filter(|line| line.contains(name));
        text.contains(name)
            && lines.any(|line| matches!(set_io(0, line), Ok(Some((port, _))) if port == name))
    };
    let sharing = if has(ROW_COUNTER[0]) {
        PinSharing::Adapter
    } else if has(SECOND_CLOCK) {
        PinSharing::SecondClock
    } else {
        PinSharing::None
    };
    Pinout {
        ports,
        sharing,
        copies: has(COPIES[0]),
    }
}

/// The port and pin of a `set_io` line. nextpnr's options and `set_frequency` are left to nextpnr.
fn set_io(line: usize, text: &str) -> Result<Option<(&str, &str)>, LayoutError> {
    let code = text.split_once('#').map_or(text, |(code, _)| code);
    let words: Vec<_> = code.split_whitespace().take(MAX_WORDS).collect();
    let mut rest = match words.as_slice() {
        [] | ["set_frequency", _, _] => return Ok(None),
        ["set_io", rest @ ..] => rest,
        _ => return Err(LayoutError::Syntax { line }),
    };
    loop {
        rest = match rest {
            ["-nowarn" | "--warn-no-port", rest @ ..]
            | ["-pullup" | "-pullup_resistor", _, rest @ ..] => rest,
            [port, pin] => return Ok(Some((port, pin))),
            _ => return Err(LayoutError::Syntax { line }),
        };
    }
}

/// How a PCF file writes one bit of a port.
fn spelled(name: &str, index: usize) -> String {
    if BUSES.iter().any(|(bus, _)| *bus == name) {
        format!("{name}[{index}]")
    } else {
        name.to_owned()
    }
}

pub fn port_names() -> impl Iterator<Item = &'static str> {
    let wires = WIRES.iter().map(|wire| wire.0);
    let buses = BUSES.iter().map(|bus| bus.0);
    wires.chain(buses).chain(pins::FLASH.map(|(port, _)| port))
}

fn known_port(line: usize, port: &str) -> Result<(&'static str, usize), LayoutError> {
    let (written, index) = port.split_once('[').unwrap_or((port, ""));
    let index = index.trim_end_matches(']').parse().unwrap_or(0);
    let name = nearest(written, port_names());
    let nearest = spelled(name, index);
    // nextpnr wants a bus of one pin without its index, so a generated file has it so.
    if nearest != port && name != port {
        return Err(LayoutError::UnknownPort {
            line,
            port: shortened(port),
            nearest,
        });
    }
    match BUSES.iter().find(|(bus, _)| *bus == name) {
        Some(&(bus, most)) if index >= most => Err(LayoutError::BusTooWide { line, bus, most }),
        _ => Ok((name, index)),
    }
}

fn usable_pin(line: usize, port: &str, name: &str, written: &str) -> Result<u8, LayoutError> {
    // nextpnr looks a pin up by its name, so `04` and `+4` are not pin 4.
    let pin = written
        .parse::<u8>()
        .ok()
        .filter(|pin| pin.to_string() == written);
    let flash_pin = pins::of_flash(name);
    match (name, pin) {
        (_, Some(pin)) if flash_pin == Some(pin) => Ok(pin),
        (_, Some(pin)) if WIRES.contains(&(name, Some(pin))) => Ok(pin),
        ("clk_12m", _) => Err(LayoutError::ClockPin { line }),
        ("led_oe" | "led_oe_n", Some(pin)) if pins::PMOD2.contains(&pin) => {
            Err(LayoutError::EnableOnPmod2 {
                line,
                port: port.into(),
            })
        }
        (_, Some(pin)) if pins::is_pmod(pin) && flash_pin.is_none() => Ok(pin),
        _ => Err(LayoutError::UnknownPin {
            line,
            port: port.into(),
            pin: shortened(written),
        }),
    }
}
