//! A first display file for a panel of which little more than the size is known.

use super::{
    Draft,
    panel::Panel,
    shape::{Shape, Sharing, pixel_for_each_output},
};
use crate::config::display_file::DisplayFileError;
use anyhow::{Result, anyhow};
use chainlight_spec::{
    chip::Special,
    display::{Display, GivenAt, Problem, USUAL_PLANES, Units},
    layout::Layout,
};
use std::{cmp::Reverse, path::Path};

const TEMPLATE: &str = include_str!("starter.toml");

/// A P10 module, which is what a HUB12 port drives.
const HUB12_SIZE: [&str; 2] = ["panel.width=32", "panel.height=16"];

/// A `KEY=VALUE`, and the option that the user typed for it.
pub struct Setting {
    pub assignment: String,
    pub typed: String,
}

/// A file that loads, and a note on each assumption or compromise that was made for it.
pub struct Starter {
    pub draft: Draft,
    pub notes: Vec<String>,
}

struct StarterRequest<'a> {
    template: Draft,
    settings: &'a [Setting],
    assignments: Vec<String>,
}

impl StarterRequest<'_> {
    fn gives(&self, key: &str) -> bool {
        let mut given = (self.assignments.iter()).filter_map(|setting| setting.split('=').next());
        given.any(|given| given.trim().eq_ignore_ascii_case(key))
    }

    fn gives_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.gives(key))
    }

    /// The template with the settings.
    fn given(&self) -> Draft {
        self.template.with(&self.assignments)
    }

    /// Loads `draft` under the settings and then `more`, so that an error names what was typed and not
    /// a line of an unwritten file.
    fn load(&self, draft: &Draft, more: &[String]) -> Result<Display, DisplayFileError> {
        let typed = |assignment: &str| {
            let found = self
                .settings
                .iter()
                .rfind(|setting| setting.assignment == assignment);
            found.map(|setting| setting.typed.clone())
        };
        draft.load_citing(&[&self.assignments, more].concat(), typed)
    }

    /// The layout and the chip, on a panel that any of them can drive.
    fn board(&self) -> Result<Display, DisplayFileError> {
        let is_board = |assignment: &String| {
            ["board.", "driver.chip", "driver.vdd"]
                .iter()
                .any(|start| assignment.starts_with(start))
        };
        let assignments = self.assignments.iter().filter(|&given| is_board(given));
        let board = StarterRequest {
            assignments: assignments.cloned().collect(),
            template: self.template.alone().unwired(),
            settings: self.settings,
        };
        let with_rows = |rows| board.load(&board.template, &pixel_for_each_output(16, 1, rows));
        // A layout with row pins cannot drive a static panel.
        with_rows(1).or_else(|_| with_rows(2))
    }

    /// The shapes of `bare`. Two colours must be asked for, and get a lane each unless told otherwise.
    fn shapes(&self, bare: &Draft) -> Vec<Shape> {
        if self.given().text("panel.colors").map(str::len) != Some(2) {
            return Shape::all(bare, &[3, 1]);
        }
        let mut shapes = Shape::all(bare, &[2]);
        shapes.retain(|shape| shape.lanes_per_strip() == 2 || self.gives("panel.color_wiring"));
        shapes
    }

    /// The template with `shape`.
    fn draft(&self, panel: Panel, shape: &Shape) -> Draft {
        let mut wiring = shape.settings("rgb");
        if panel == Panel::Hub12
            && panel.is_usual(shape)
            && !self.gives_any(&["panel.block", "panel.bands"])
        {
            wiring.push("panel.wiring=hub12".into());
        }
        self.template.rewired(&wiring)
    }
}

/// A commented file for `path` that has `settings`, and the usual wiring of such a panel.
pub fn starter(path: &Path, settings: &[Setting]) -> Result<Starter> {
    let mut request = StarterRequest {
        template: Draft::new(TEMPLATE, path)?,
        settings,
        assignments: settings
            .iter()
            .map(|setting| setting.assignment.clone())
            .collect(),
    };
    let board = request.board()?;
    let panel = Panel::on(&board);
    if panel == Panel::Hub12 {
        request.template = request.template.with(&HUB12_SIZE.map(String::from));
    }
    if request.gives("panel.map") {
        request.template = request
            .template
            .unwired()
            .without(["panel.width", "panel.height"]);
        return finish(&request, &request.template);
    }

    let bare = request.given().alone().unwired();
    let mut shapes = request.shapes(&bare);
    // A user who gives a part of the wiring knows that the panel is not the usual one.
    let is_told = request.gives_any(&[
        "panel.scan_rows",
        "panel.lanes",
        "panel.colors",
        "panel.color_wiring",
        "panel.wiring",
    ]);
    // Each of an MBI5368's units must light one colour, or its gain cannot be set by colour.
    let needs_lanes =
        board.driver.chip.special == Some(Special::Gain) && !request.gives("driver.units");
    let mixes_units =
        |shape: &Shape| needs_lanes && matches!(shape.sharing, Sharing::Interleaved { .. });
    shapes.retain(|shape| is_told || (panel.is_usual(shape) && !mixes_units(shape)));
    shapes.sort_by_key(|shape| (mixes_units(shape), panel.distance(shape)));

    // The first of those that hold the most planes.
    let depth = |draft: &Draft| request.load(draft, &[]).map_or(0, |it| it.timing.planes);
    let drafts = shapes.iter().map(|shape| request.draft(panel, shape));
    match drafts.min_by_key(|draft| Reverse(depth(draft))) {
        Some(draft) => finish(&request, &draft),
        None => Err(refusal(&request, panel, &board.board.layout)),
    }
}

fn finish(request: &StarterRequest, draft: &Draft) -> Result<Starter> {
    request.load(draft, &[])?;
    let draft = draft.with(&request.assignments);
    let notes = notes(request, &draft, &draft.load()?);
    Ok(Starter { draft, notes })
}

/// Why no usual wiring exists, unless a setting is wrong in itself.
fn refusal(request: &StarterRequest, panel: Panel, layout: &Layout) -> anyhow::Error {
    let size = request.given().size();
    match request.load(&request.template.alone().unwired(), &[]) {
        Err(error) if size.is_none() || is_wrong_setting(&error) => error.into(),
        _ => {
            let (width, height) = size.unwrap_or_default();
            anyhow!(
                "layout {} cannot drive one {width}x{height} panel of the usual wiring: {}. \
                 If it is several panels, give the size of one, and list them under `[grid]` in the file. \
                 For another wiring, set one of its keys, such as --set panel.scan_rows=8",
                layout.name,
                panel.misfit(height, &layout.pinout)
            )
        }
    }
}

/// Whether a key or a value is refused whatever the wiring.
fn is_wrong_setting(error: &DisplayFileError) -> bool {
    let DisplayFileError::Wrong { error, .. } = error else {
        return true;
    };
    // An error in the template's own lines has a line number.
    error.place == GivenAt::Absent
        && matches!(
            *error.problem,
            Problem::BadValue { .. }
                | Problem::UnknownSection { .. }
                | Problem::UnknownKey { .. }
                | Problem::UnknownWord { .. }
                | Problem::UnknownMarking { .. }
        )
}

fn notes(request: &StarterRequest, draft: &Draft, display: &Display) -> Vec<String> {
    let map = &display.map;
    let driver = &display.driver;
    let mut notes = Vec::new();
    if !request.gives("panel.map") {
        let colors = match (draft.text("panel.colors"), draft.text("panel.color_wiring")) {
            (Some("single"), _) => "one colour",
            (_, Some("interleaved")) if driver.units == Units::Chained => {
                "one of each chip's three driver units for each colour"
            }
            (Some(colors), Some("interleaved")) if colors.replace('-', "").len() == 2 => {
                "two colours interleaved on each lane"
            }
            (_, Some("interleaved")) => "red, green and blue interleaved on each lane",
            _ => "a lane for each colour",
        };
        let scan = match map.rows {
            1 => "static drive".into(),
            rows => format!("1/{rows} scan"),
        };
        let lanes = if map.lanes == 1 { "lane" } else { "lanes" };
        notes.push(format!(
            "Assumed wiring: {}x{} at {scan}, on {} {lanes}, with {colors}.",
            map.width, map.height, map.lanes
        ));
    }
    if !request.gives("driver.chip") {
        notes.push(format!(
            "Assumed drivers: {} at {} V.",
            driver.chip.name, driver.chip.vdd
        ));
    }
    let cautions = [driver.assumption(), display.board.unsafe_enables()];
    notes.extend(cautions.into_iter().flatten().map(|text| text + "."));
    if !request.gives("timing.planes") && display.timing.planes < USUAL_PLANES {
        notes.push(format!("Reduced bit depth: the board's memory holds {} bit planes at this size, not {USUAL_PLANES}, so dark tones have fewer levels.", display.timing.planes));
    }
    if !request.gives("color.brightness") {
        notes.push(format!("The brightness starts at {} %, to avoid overloading the supply. Raise color.brightness once the picture is right.", 100.0 * display.color.brightness));
    }
    notes
}
