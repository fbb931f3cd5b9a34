//! Which FPGA pin does what. A layout is a PCF file, and its port names tell the generator what to make.

mod error;
mod pcf;
mod pinout;
mod pins;
mod port;
pub mod row_pins;

use chainlight_constraints::BUILTINS;
pub use error::LayoutError;
pub use pinout::{MAX_SHARED_LANES, PinSharing, Pinout};
pub use port::TopPort;

/// The most data pins, OE groups and row pins that the gateware drives.
pub const MAX_LANES: usize = 16;
pub const MAX_GROUPS: usize = 4;
pub const MAX_ROW_PINS: usize = 8;

/// A checked PCF file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Layout {
    /// A built-in name, or the path that the display file gave.
    pub name: String,
    pub pcf: String,
    pub pinout: Pinout,
    /// CRC-32 of the sorted port and pin pairs, without the flash's. A bitstream reports it as its identity.
    pub id: u32,
}

impl Layout {
    /// The built-in layout of that name, in any letter case.
    pub fn builtin(name: &str) -> Option<Self> {
        let (name, pcf) = BUILTINS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Some(Self::parse(name, pcf).expect("built-in layouts are valid"))
    }

    /// Every built-in layout.
    pub fn builtins() -> Vec<Self> {
        Self::builtin_names().filter_map(Self::builtin).collect()
    }

    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        BUILTINS.iter().map(|(name, _)| *name)
    }

    /// The built-in layout that has this [`Layout::id`].
    pub fn name_of(id: u32) -> Option<String> {
        let found = Self::builtins().into_iter().find(|layout| layout.id == id);
        found.map(|layout| layout.name)
    }

    /// The PCF file with a line for every port of the gateware, the flash's included.
    pub fn whole_pcf(&self) -> String {
        let missing = pcf::Pcf::parse(&self.pcf).map(|pcf| pcf.missing_flash_lines());
        match missing.unwrap_or_default().as_str() {
            "" => self.pcf.clone(),
            lines => format!(
                "{}\n\n# The configuration flash\n{lines}",
                self.pcf.trim_end()
            ),
        }
    }

    /// A sentence on the OE pins that need a resistor to be off before the FPGA starts, if there are any.
    pub fn unheld_enables(&self) -> Option<String> {
        pcf::Pcf::parse(&self.pcf).ok()?.unheld_enables()
    }

    /// Whether its first port is on the pins of the dual LED Panel PMOD.
    pub fn fits_panel_pmod(&self) -> bool {
        let pmod = Self::builtin("hub75").expect("the layout is built in");
        let [ours, pmod] = [self, &pmod].map(|layout| pcf::Pcf::parse(&layout.pcf));
        ours.is_ok_and(|ours| pmod.is_ok_and(|pmod| ours.has_led_pins_of(&pmod)))
    }

    /// Checks a PCF file against the iCEBreaker's pins and the gateware's ports.
    pub fn parse(name: &str, pcf_text: &str) -> Result<Self, LayoutError> {
        let text = pcf_text.trim_start_matches('\u{feff}');
        let pcf = pcf::Pcf::parse(text)?;
        Ok(Self {
            name: name.to_owned(),
            pcf: text.to_owned(),
            pinout: pcf.pinout()?,
            id: pcf.id(),
        })
    }
}
