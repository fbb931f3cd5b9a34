//! Checks a design against the limits of its chips and of the link, with no board.

use super::camera::{self, CameraError};
use crate::config::{Part, display_file::Loaded, flicker};
use chainlight_spec::{check::Report, plan::PlanError};
use serde::Serialize;

/// The report, and warnings about settings that are valid but probably unintended.
#[derive(Serialize)]
pub struct DesignCheck {
    pub camera_error: Vec<CameraError>,
    /// That of the first board with a fault, or else of the first board.
    #[serde(flatten)]
    pub report: Report,
    pub warnings: Vec<String>,
    pub flickers: bool,
}

impl DesignCheck {
    /// Checks every board. With `wanted_ma` it also finds the resistor for that LED current.
    pub fn new(loaded: Loaded, max_baud: u32, wanted_ma: Option<f64>) -> Result<Self, PlanError> {
        let Loaded {
            display,
            mut warnings,
        } = loaded;
        let parts = Part::all(&display)?;
        let check = |part: &Part| Report::new(&part.display, &part.plan, max_baud, wanted_ma);
        let mut reports: Vec<_> = parts.iter().map(check).collect();
        let board = reports
            .iter()
            .position(|report| !report.faults.is_empty())
            .unwrap_or(0);
        let mut report = reports.swap_remove(board);
        let camera_error = CameraError::all(&parts[board].display, &parts[board].plan);
        report
            .notes
            .extend(camera::note(&parts[board].display, &camera_error));
        if parts.len() > 1 {
            report.notes.push(format!(
                "All {} boards were checked. The figures, currents included, are of board {board} alone; use --board to see another board's.",
                parts.len()
            ));
        }
        let flicker = flicker(&parts);
        let flickers = flicker.is_some();
        warnings.extend(flicker);
        Ok(Self {
            camera_error,
            report,
            warnings,
            flickers,
        })
    }
}
