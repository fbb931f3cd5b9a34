//! Reads a PCF file and works out which ports it has.

use super::{
    LayoutError, MAX_LANES, PinSharing, Pinout,
    TopPort::{self, *},
    pinout::ADAPTER_PINS,
    pins::{self, CLOCK, PMOD1A, PMOD1B, PMOD2},
};
use crate::{
    protocol::crc32,
    spelling::{nearest, shortened, suggestion},
};

/// The ports that make a layout one for the single-PMOD adapter, and those for a second adapter.
const ROW_COUNTER: [TopPort; 2] = [RowClk, RowReset];
const COPIES: [TopPort; 4] = [ClkCopy, LeCopy, RowClkCopy, RowResetCopy];

/// The ports that the adapter has no use for.
const NOT_ON_ADAPTER: [TopPort; 3] = [ClkB, Row, Sdo];

/// Far more than a `set_io` line with every option has.
const MAX_WORDS: usize = 64;

/// One `set_io` line.
struct Assignment<'a> {
    line: usize,
    /// The port as written, with its index.
    written: &'a str,
    port: TopPort,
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
            let at_line = |problem| LayoutError::Line(line, problem);
            let Some((port, pin)) = set_io(text).map_err(at_line)? else {
                continue;
            };
            let (name, index) = known_port(port).map_err(at_line)?;
            let pin = usable_pin(port, name, pin).map_err(at_line)?;
            if let Some(first) = seen.iter().find(|a| (a.port, a.index) == (name, index)) {
                return Err(at_line(format!(
                    "`{port}` already has a pin on line {}; remove one of the two",
                    first.line
                )));
            }
            if let Some(first) = seen.iter().find(|a| a.pin == pin) {
                return Err(at_line(format!(
                    "pin {pin} is already used on line {}; move one of the two ports",
                    first.line
                )));
            }
            seen.push(Assignment {
                line,
                written: port,
                port: name,
                index,
                pin,
            });
        }
        Ok(Self(seen))
    }

    /// Checks that the ports together make a controller.
    pub fn pinout(&self) -> Result<Pinout, LayoutError> {
        let oe_active_high = self.has(Oe);
        if oe_active_high && self.has(OeN) {
            let line = self.last_line(Oe).max(self.last_line(OeN));
            let problem = "`led_oe` and `led_oe_n` are both used; keep `led_oe` for an active-high \
                           output enable, or `led_oe_n` for an active-low one";
            return Err(LayoutError::Line(line, problem.into()));
        }
        let enable = if oe_active_high { Oe } else { OeN };
        let status = [LinkLed, ErrorLed];
        let status_leds = status.iter().any(|&name| self.has(name));

        let mut needed = vec![Oscillator, UartRx, UartTx, Clk, Le, Sdi, enable];
        if status_leds {
            needed.extend(status);
        }
        let has_copies = COPIES.iter().any(|&name| self.has(name));
        if has_copies {
            needed.extend(COPIES);
        }
        let is_adapter = has_copies || ROW_COUNTER.iter().any(|&name| self.has(name));
        if is_adapter {
            self.check_adapter()?;
            needed.extend(ROW_COUNTER);
        }
        if let Some(name) = needed.into_iter().find(|&name| !self.has(name)) {
            return Err(LayoutError::MissingPort(spelled(name, 0)));
        }

        let data_pins = self.width(Sdi)?;
        let sharing = if is_adapter {
            PinSharing::Adapter
        } else if self.has(ClkB) {
            PinSharing::SecondClock
        } else {
            PinSharing::None
        };
        let lanes = data_pins << usize::from(sharing != PinSharing::None);
        let groups = self.width(enable)?;
        if !lanes.is_multiple_of(groups) {
            let problem = format!(
                "{groups} OE groups cannot share {lanes} lanes equally; use a number of groups \
                 that divides {lanes}"
            );
            return Err(LayoutError::Line(self.last_line(enable), problem));
        }
        let sdo_lanes = self.width(Sdo)?;
        if sdo_lanes > lanes {
            let problem = format!(
                "`led_sdo` has more pins than there are lanes; give it at most {lanes} pins"
            );
            return Err(LayoutError::Line(self.last_line(Sdo), problem));
        }
        Ok(Pinout {
            data_pins,
            sharing,
            copies: has_copies,
            groups,
            oe_active_high,
            row_pins: self.width(Row)?,
            sdo_lanes,
            bias: self.has(Bias),
            status_leds,
        })
    }

    fn check_adapter(&self) -> Result<(), LayoutError> {
        if let Some(extra) = self.0.iter().find(|a| NOT_ON_ADAPTER.contains(&a.port)) {
            let problem = format!(
                "the single-PMOD adapter has no `{}`; remove it, or remove `led_row_clk` and \
                 `led_row_reset`, which are that adapter's",
                extra.port.name()
            );
            return Err(LayoutError::Line(extra.line, problem));
        }
        match self.width(Sdi)? {
            pins if pins.is_multiple_of(ADAPTER_PINS) => Ok(()),
            MAX_LANES => {
                let problem = too_wide(Sdi.name(), MAX_LANES / ADAPTER_PINS * ADAPTER_PINS);
                Err(LayoutError::Line(self.last_line(Sdi), problem))
            }
            pins => Err(LayoutError::MissingPort(spelled(Sdi, pins))),
        }
    }

    /// The lines that would place the flash's ports that the file leaves out.
    pub fn missing_flash_lines(&self) -> String {
        let missing = TopPort::all().filter(|&port| !self.has(port));
        missing
            .filter_map(|port| {
                Some(format!(
                    "set_io {} {}\n",
                    port.name(),
                    pins::of_flash(port)?
                ))
            })
            .collect()
    }

    /// A checksum that comments, spacing, the order of lines and the flash's ports do not change.
    pub fn id(&self) -> u32 {
        let mut pairs: Vec<_> = self
            .0
            .iter()
            .filter(|a| pins::of_flash(a.port).is_none())
            .map(|a| format!("{} {}\n", spelled(a.port, a.index), a.pin))
            .collect();
        pairs.sort();
        crc32(pairs.concat().as_bytes())
    }

    /// A sentence on an OE that is asserted before the FPGA starts, with the resistor that holds it off.
    pub fn unheld_enables(&self) -> Option<String> {
        const LIT: &str = "LEDs are lit while the FPGA is unconfigured, as at power-on and during `flash`, \
            and one row can burn";
        if self.has(Oe) {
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
                enable.written
            ))
        };
        let enables = self.bits(OeN).filter(|_| !self.has(RowClk));
        enables.filter_map(pulled_low).reduce(|a, b| a + ". " + &b)
    }

    /// Whether each LED port of `other` is here too, on the same pin.
    pub fn has_led_pins_of(&self, other: &Pcf) -> bool {
        let place = |a: &Assignment| (a.port, a.index, a.pin);
        let mut theirs = other.0.iter().filter(|a| a.port.name().starts_with("led_"));
        theirs.all(|theirs| self.0.iter().any(|ours| place(ours) == place(theirs)))
    }

    fn bits(&self, name: TopPort) -> impl Iterator<Item = &Assignment<'a>> {
        self.0.iter().filter(move |a| a.port == name)
    }

    fn has(&self, name: TopPort) -> bool {
        self.bits(name).next().is_some()
    }

    fn last_line(&self, name: TopPort) -> usize {
        self.bits(name).last().map_or(0, |a| a.line)
    }

    fn width(&self, bus: TopPort) -> Result<usize, LayoutError> {
        let mut bits: Vec<_> = self.bits(bus).collect();
        bits.sort_by_key(|a| a.index);
        let name = bus.name();
        if let [first, _, ..] = bits[..]
            && first.written == name
        {
            let problem = unknown_port(name, &spelled(bus, 0));
            return Err(LayoutError::Line(first.line, problem));
        }
        if let Some((gap, after)) = bits.iter().enumerate().find(|(index, a)| a.index != *index) {
            let problem =
                format!("`{name}[{gap}]` is missing; number `{name}` from 0 without gaps");
            return Err(LayoutError::Line(after.line, problem));
        }
        Ok(bits.len())
    }
}

/// The port and pin of a `set_io` line. nextpnr's options and `set_frequency` are left to nextpnr.
fn set_io(text: &str) -> Result<Option<(&str, &str)>, String> {
    const SYNTAX: &str = "write `set_io PORT PIN`, such as `set_io led_clk 32`";
    let code = text.split_once('#').map_or(text, |(code, _)| code);
    let words: Vec<_> = code.split_whitespace().take(MAX_WORDS).collect();
    let mut rest = match words.as_slice() {
        [] | ["set_frequency", _, _] => return Ok(None),
        ["set_io", rest @ ..] => rest,
        _ => return Err(SYNTAX.into()),
    };
    loop {
        rest = match rest {
            ["-nowarn" | "--warn-no-port", rest @ ..]
            | ["-pullup" | "-pullup_resistor", _, rest @ ..] => rest,
            [port, pin] => return Ok(Some((port, pin))),
            _ => return Err(SYNTAX.into()),
        };
    }
}

/// How a PCF file writes one bit of a port.
fn spelled(port: TopPort, index: usize) -> String {
    match port.bus_limit() {
        Some(_) => format!("{}[{index}]", port.name()),
        None => port.name().to_owned(),
    }
}

/// `nearest` is empty where no port is like it.
fn unknown_port(port: &str, nearest: &str) -> String {
    let advice = suggestion(nearest).unwrap_or_else(|| {
        let names = Vec::from_iter(TopPort::all().map(TopPort::name)).join(", ");
        format!("remove the line, or use one of {names}")
    });
    format!("unknown port `{port}`; {advice}")
}

fn too_wide(bus: &str, most: usize) -> String {
    let last = most - 1;
    format!("`{bus}` is at most {most} bits wide; number it from 0 to {last}")
}

fn known_port(port: &str) -> Result<(TopPort, usize), String> {
    let (written, index) = port.split_once('[').unwrap_or((port, ""));
    let index = index.trim_end_matches(']').parse().unwrap_or(0);
    let name = nearest(written, TopPort::all().map(TopPort::name));
    let known = TopPort::all().find(|port| port.name() == name);
    let nearest = known.map(|known| spelled(known, index)).unwrap_or_default();
    // nextpnr wants a bus of one pin without its index, so a generated file has it so.
    let Some(known) = known.filter(|_| nearest == port || name == port) else {
        return Err(unknown_port(&shortened(port), &nearest));
    };
    match known.bus_limit() {
        Some(most) if index >= most => Err(too_wide(name, most)),
        _ => Ok((known, index)),
    }
}

fn usable_pin(port: &str, name: TopPort, written: &str) -> Result<u8, String> {
    // nextpnr looks a pin up by its name, so `04` and `+4` are not pin 4.
    let pin = written
        .parse::<u8>()
        .ok()
        .filter(|pin| pin.to_string() == written);
    let fix = match (name, pin, pins::of_flash(name)) {
        (_, Some(pin), _) if pins::on_board(name) == Some(pin) => return Ok(pin),
        (Oscillator, ..) => {
            return Err(format!(
                "the oscillator is on pin {CLOCK}; write `set_io clk_12m {CLOCK}`"
            ));
        }
        (Oe | OeN, Some(pin), _) if PMOD2.contains(&pin) => {
            return Err(format!(
                "`{port}` is on PMOD2, where the snap-off section can pull it low before the FPGA \
                 starts; move it to PMOD1A {PMOD1A:?} or PMOD1B {PMOD1B:?}"
            ));
        }
        (_, Some(pin), None) if pins::is_pmod(pin) => return Ok(pin),
        (.., Some(pin)) => {
            format!("the flash is wired to pin {pin}, so use that or remove the line")
        }
        (.., None) => {
            format!("choose from PMOD1A {PMOD1A:?}, PMOD1B {PMOD1B:?} or PMOD2 {PMOD2:?}")
        }
    };
    let pin = shortened(written);
    Err(format!("`{port}` cannot use pin {pin}; {fix}"))
}
