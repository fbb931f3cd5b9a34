//! A board's identity, counters and stored show, as `status` and `doctor` report them.

use super::{Channel, LinkError, StoredShow, describe};
use chainlight_spec::{layout::Layout, protocol::Identity};
use serde::{Serialize, Serializer};
use std::fmt;

/// The fields' names are those of its JSON.
#[derive(Clone, Serialize)]
pub struct BoardState {
    #[serde(skip)]
    pub identity: Identity,
    port: String,
    protocol: u16,
    layout: Option<String>,
    layout_id: String,
    clock_mhz: f64,
    #[serde(serialize_with = "hexadecimal")]
    pub gateware_hash: u32,
    configured: bool,
    running: bool,
    pub baud: u32,
    frames: u32,
    crc_errors: u16,
    resends: u16,
    overflows: u16,
    /// `None` for the portable core, which has no player.
    pub show: Option<StoredShow>,
}

fn hexadecimal<S: Serializer>(hash: &u32, out: S) -> Result<S::Ok, S::Error> {
    format!("{hash:08x}").serialize(out)
}

impl BoardState {
    /// Reads the state at the base baud rate. `layout` gives a name to one that is not built in.
    pub fn read(channel: &mut Channel, layout: &Layout) -> Result<Self, LinkError> {
        let identity = channel.identify()?;
        let status = channel.status()?;
        let own_name = (layout.id == identity.layout).then(|| layout.name.clone());
        Ok(Self {
            identity,
            port: channel.name(),
            protocol: identity.protocol,
            layout: Layout::name_of(identity.layout).or(own_name),
            layout_id: format!("{:08x}", identity.layout),
            clock_mhz: f64::from(identity.core_hz) / 1e6,
            gateware_hash: channel.gateware_hash()?,
            configured: status.configured,
            running: status.running,
            baud: channel.baud(),
            frames: status.frames,
            crc_errors: status.crc_errors,
            resends: status.resends,
            overflows: status.overflows,
            show: channel.stored_show(identity)?,
        })
    }
}

impl fmt::Display for BoardState {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let state = match (self.running, self.configured) {
            (true, _) => "showing",
            (false, true) => "blank",
            (false, false) => "not configured",
        };
        writeln!(f, "Port          {}", self.port)?;
        writeln!(
            f,
            "Bitstream     {}, protocol {}",
            describe(self.identity),
            self.protocol
        )?;
        writeln!(f, "Gateware      {:08x}", self.gateware_hash)?;
        writeln!(f, "Display       {state}")?;
        if let Some(show) = &self.show {
            writeln!(f, "Stored show   {show}")?;
        }
        writeln!(f, "Rate          {} Mbaud", self.baud / 1_000_000)?;
        writeln!(f, "Frames shown  {}", self.frames)?;
        writeln!(f, "CRC errors    {}", self.crc_errors)?;
        writeln!(f, "Resends       {}", self.resends)?;
        write!(f, "Overflows     {}", self.overflows)
    }
}
