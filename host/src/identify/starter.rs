//! A first display file for a panel of which little more than the size is known.

use super::{
    Draft,
    shape::{Shape, Sharing},
};
use crate::display_file::DisplayFileError;
use anyhow::{Result, bail};
use chainlight_spec::{
    chip::Special,
    display::{Display, Place, Problem, Units},
};
use std::{cmp::Reverse, path::Path};

const TEMPLATE: &str = include_str!("starter.toml");

/// The depth of a new file, unless the memory is too small for it.
const PLANES: usize = 12;

/// R0 G0 B0 light a HUB75 panel's upper half, and R1 G1 B1 its lower.
const HUB75_LANES: usize = 6;

/// A P10 module, which is what a HUB12 port drives.
const HUB12_SIZE: [&str; 2] = ["panel.width=32", "panel.height=16"];
const HUB12_ROWS: usize = 4;

/// A `KEY=VALUE`, and the option that the user typed for it.
pub struct Setting {
    pub assignment: String,
    pub typed: String,
}

/// A file that loads, and a sentence on each thing that was assumed or given up for it.
pub struct Starter {
    pub draft: Draft,
    pub notes: Vec<String>,
}

/// What a layout is usually connected to.
#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Hub75,
    Hub12,
    /// The user's own board, which has no usual wiring.
    Other,
}

impl Panel {
    fn on(display: &Display) -> Self {
        match &display.board.layout.ports {
            ports if ports.row_pins == 0 => Self::Other,
            ports if ports.lanes >= HUB75_LANES => Self::Hub75,
            // A port of one lane has an enable of its own.
            ports if ports.lanes == ports.groups => Self::Hub12,
            _ => Self::Other,
        }
    }

    /// Whether such panels are sold with this wiring.
    fn is_usual(self, shape: &Shape) -> bool {
        match self {
            Self::Hub75 => {
                shape.sharing == Sharing::Separate
                    && shape.lanes() == HUB75_LANES
                    && shape.bands() == 1
            }
            Self::Hub12 => !shape.has_colors() && shape.lanes() == 1 && shape.rows == HUB12_ROWS,
            Self::Other => shape.has_colors(),
        }
    }

    /// How far a wiring is from the usual one. Colours matter most, and then the connector's lanes.
    fn distance(self, shape: &Shape) -> impl Ord + use<> {
        let lanes = match self {
            Self::Hub75 => shape.lanes().abs_diff(HUB75_LANES),
            Self::Hub12 => shape.lanes(),
            Self::Other => 0,
        };
        let wrong_colors = shape.has_colors() == (self == Self::Hub12);
        (
            !self.is_usual(shape),
            wrong_colors,
            lanes,
            shape.bands(),
            Reverse(shape.lanes()),
        )
    }
}

struct Request<'a> {
    template: Draft,
    settings: &'a [Setting],
    assignments: Vec<String>,
}

impl Request<'_> {
    fn gives(&self, key: &str) -> bool {
        let is_key = |setting: &String| {
            setting
                .split('=')
                .next()
                .is_some_and(|given| given.trim().eq_ignore_ascii_case(key))
        };
        self.assignments.iter().any(is_key)
    }

    fn gives_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.gives(key))
    }

    /// Loads `draft` under the settings and then `more`, so that an error names what was typed and not
    /// a line of an unwritten file.
    fn load(&self, draft: &Draft, more: &[String]) -> Result<Display> {
        let typed = |assignment: &str| {
            let found = self
                .settings
                .iter()
                .rfind(|setting| setting.assignment == assignment);
            found.map(|setting| setting.typed.clone())
        };
        Ok(draft.load_citing(&[&self.assignments, more].concat(), typed)?)
    }

    /// The layout and the chip, on a panel that any of them can drive.
    fn board(&self) -> Result<Display> {
        let is_board = |setting: &&Setting| {
            ["board.", "driver.chip", "driver.vdd"]
                .iter()
                .any(|start| setting.assignment.starts_with(start))
        };
        let board = Request {
            assignments: self
                .settings
                .iter()
                .filter(is_board)
                .map(|setting| setting.assignment.clone())
                .collect(),
            template: self.template.alone().unwired(),
            settings: self.settings,
        };
        let panel = |rows| {
            [
                "width=16".into(),
                format!("height={rows}"),
                format!("scan_rows={rows}"),
                "lanes=1".into(),
                "colors=single".into(),
            ]
            .map(|setting: String| format!("panel.{setting}"))
        };
        board
            .load(&board.template, &panel(1))
            .or_else(|_| board.load(&board.template, &panel(2)))
    }

    /// The template with `shape`, at `planes`.
    fn draft(&self, panel: Panel, shape: &Shape, planes: usize) -> Draft {
        let mut wiring = shape.settings("rgb");
        if panel == Panel::Hub12
            && panel.is_usual(shape)
            && !self.gives_any(&["panel.block", "panel.bands"])
        {
            wiring.push("panel.wiring=hub12".into());
        }
        self.template
            .rewired(&wiring)
            .with(&[format!("timing.planes={planes}")])
    }
}

/// A commented file for `path` that has `settings`, and the usual wiring of such a panel.
pub fn starter(path: &Path, settings: &[Setting]) -> Result<Starter> {
    let mut request = Request {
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

    let bare = request
        .template
        .with(&request.assignments)
        .alone()
        .unwired();
    let mut shapes = Shape::all(&bare);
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

    let depths = (1..=PLANES).rev().take(if request.gives("timing.planes") {
        1
    } else {
        PLANES
    });
    let mut drafts = depths.flat_map(|planes| shapes.iter().map(move |shape| (shape, planes)));
    let fits = |&(shape, planes): &(&Shape, usize)| {
        request
            .load(&request.draft(panel, shape, planes), &[])
            .is_ok()
    };
    match drafts.find(fits).or(shapes.first().map(|shape| (shape, 1))) {
        Some((shape, planes)) => finish(&request, &request.draft(panel, shape, planes)),
        None => refuse(&request, panel, &board),
    }
}

fn finish(request: &Request, draft: &Draft) -> Result<Starter> {
    request.load(draft, &[])?;
    let draft = draft.with(&request.assignments);
    let notes = notes(request, &draft, &draft.load()?);
    Ok(Starter { draft, notes })
}

/// Says why no usual wiring exists.
fn refuse(request: &Request, panel: Panel, board: &Display) -> Result<Starter> {
    let layout = &board.board.layout;
    let sized = request.template.with(&request.assignments);
    let is_wrong_value = |error: &anyhow::Error| matches!(error.downcast_ref(), Some(DisplayFileError::Wrong { error, .. }) if matches!(*error.problem, Problem::BadValue { .. } | Problem::UnknownKey { .. } | Problem::UnknownWord { .. }) && error.place == Place::Absent);
    let (width, height) = match (
        request.load(&request.template.alone().unwired(), &[]),
        sized.size(),
    ) {
        (Err(error), size) if size.is_none() || is_wrong_value(&error) => return Err(error),
        (_, size) => size.unwrap_or_default(),
    };
    let several =
        "If it is several panels, give the size of one, and list them under `[grid]` in the file";
    let cause = match panel {
        Panel::Hub75 if height % 2 == 1 => "a HUB75 panel has two halves, so its height is even".into(),
        Panel::Hub75 if height / 2 > 1 << layout.ports.row_pins => format!(
            "a HUB75 panel of {height} lines has {} scan rows, and the row pins address {}. If its rows are \
             shifted, add --set panel.row_select=shift-ac",
            height / 2,
            1 << layout.ports.row_pins
        ),
        Panel::Hub12 if height % HUB12_ROWS != 0 => format!("a HUB12 panel has {HUB12_ROWS} scan rows, which must divide its height"),
        _ => "its chains would be too long, or it has too few lanes for three colours. For one colour, add --set panel.colors=single".into(),
    };
    bail!(
        "layout {} cannot drive one {width}x{height} panel of the usual wiring: {cause}. {several}",
        layout.name
    )
}

fn notes(request: &Request, draft: &Draft, display: &Display) -> Vec<String> {
    let (map, driver, mut notes) = (&display.map, &display.driver, Vec::new());
    if !request.gives("panel.map") {
        let colors = match (draft.text("panel.colors"), draft.text("panel.color_wiring")) {
            (Some("single"), _) => "one colour",
            (_, Some("interleaved")) if driver.units == Units::Chained => {
                "a unit of each chip for each colour"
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
    if !request.gives("driver.chip") || !request.gives("driver.rext_ohms") {
        notes.push(format!(
            "Assumed drivers: {} at {} V, with {} ohms on R-EXT.",
            driver.chip.name, driver.chip.vdd, driver.rext_ohms
        ));
    }
    if !request.gives("timing.planes") && display.timing.planes < PLANES {
        notes.push(format!("Given up: the board's memory holds {} bit planes at this size, not {PLANES}, so dark tones have fewer levels.", display.timing.planes));
    }
    if !request.gives("color.brightness") {
        notes.push(format!("It starts dim, at {} %, to spare the supply. Raise color.brightness once the picture is right.", 100.0 * display.color.brightness));
    }
    notes
}
