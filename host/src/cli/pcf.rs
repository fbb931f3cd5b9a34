//! `pcf`.

use super::{Usage, args::Common};
use anyhow::Result;
use chainlight_spec::layout::Layout;
use serde_json::json;

/// Prints the pin file of the built-in layout `name`, or else of the display file's layout.
pub fn print(common: &Common, name: Option<&str>) -> Result<()> {
    let layout = match name.and_then(Layout::builtin) {
        Some(layout) => layout,
        None if common.display.is_some() => common.display()?.board.layout,
        None => {
            let names: Vec<_> = Layout::builtin_names().collect();
            return Err(Usage(format!(
                "name a layout, or give -d; the layouts are {}",
                names.join(", ")
            ))
            .into());
        }
    };
    common.print(
        &json!({"layout": layout.name, "pcf": layout.pcf}),
        &layout.pcf,
    )
}
