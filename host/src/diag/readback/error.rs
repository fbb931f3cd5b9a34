use crate::link::LinkError;
use chainlight_spec::{
    chip::{CHIPS, Special},
    layout::{Layout, Pinout},
};
use itertools::Itertools;

/// A test that gave no result.
#[derive(Debug, thiserror::Error)]
pub enum DiagError {
    #[error(
        "`diag {test}` needs a driver that has LED error detection, and the {chip} does not; the {} does, \
         and `pattern white` shows dead LEDs on any chip",
        sensing_chips()
    )]
    Chip {
        test: &'static str,
        chip: &'static str,
    },
    #[error(
        "`diag {test}` reads SDO, and the layout {layout} has no led_sdo; use {} or a PCF file \
         with led_sdo, or look for a break with `pattern walk`",
        layouts(|pinout| pinout.sdo_lanes > 0)
    )]
    NoSdo { test: &'static str, layout: String },
    #[error(
        "`diag short` lowers the LED supply, and the layout {layout} has no led_bias; use {} or a \
         PCF file with led_bias (`diag open` needs none)",
        layouts(|pinout| pinout.bias)
    )]
    NoBias { layout: String },
    #[error("stopped before the test had ended; the display is unchanged")]
    Cancelled,
    #[error(transparent)]
    Link(#[from] LinkError),
}

fn sensing_chips() -> String {
    let able = CHIPS
        .iter()
        .filter(|chip| chip.special == Some(Special::Detection));
    able.map(|chip| chip.name).sorted().dedup().join(" or ")
}

fn layouts(can: impl Fn(&Pinout) -> bool) -> String {
    let able = Layout::builtins()
        .into_iter()
        .filter(|layout| can(&layout.pinout));
    able.map(|layout| layout.name).join(", ")
}
