//! Reads and writes the CSV form of a map.

use super::{Color, Led, Map, Output};
use crate::{
    display::MAX_POSITIONS,
    layout::{MAX_ROW_PINS, MAX_SHARED_LANES},
    table::{CsvTable, TableError},
};

/// The most boards of one display.
pub const MAX_BOARDS: usize = 64;

/// The most pixels in a canvas, with or without LEDs.
pub const MAX_PIXELS: usize = 1 << 24;

/// The most outputs on all boards together, with or without LEDs.
const MAX_OUTPUTS: usize = 1 << 23;

struct MapLine {
    line: usize,
    board: usize,
    output: Output,
    led: Led,
}

impl MapLine {
    fn refuse(&self, problem: String) -> TableError {
        TableError::new(self.line, problem)
    }
}

impl Map {
    /// One map for each board, from the columns of [`Map::csv_lines`]. Without the column, `board`
    /// and `row` are 0 and `color` is `w`.
    ///
    /// Each map has the whole canvas, which is as large as its LEDs need, and its own lanes, rows
    /// and positions. Several outputs may show one pixel.
    pub fn from_csv(text: &str, outputs_per_chip: usize) -> Result<Vec<Self>, TableError> {
        let entries = entries(text)?;
        let mut maps = measure(&entries, outputs_per_chip)?;
        for entry in &entries {
            let map = &mut maps[entry.board];
            let index = map.index(entry.output);
            if map.leds[index].replace(entry.led).is_some() {
                let same =
                    |other: &&MapLine| (other.board, other.output) == (entry.board, entry.output);
                let first = entries.iter().find(same).unwrap_or(entry).line;
                let at = entry.output;
                return Err(entry.refuse(format!(
                    "lane {}, row {}, position {} already has the LED of line {first}; \
                     give each LED its own output",
                    at.lane, at.row, at.position
                )));
            }
        }
        Ok(maps)
    }

    /// A header, then one line for each LED of `boards`, by board, lane, row and position.
    pub fn csv_lines<'a>(
        boards: impl IntoIterator<Item = &'a Self>,
    ) -> impl Iterator<Item = String> {
        let lines = boards.into_iter().enumerate().flat_map(|(board, map)| {
            let mut wired: Vec<_> = map.wired().collect();
            wired.sort_by_key(|(output, _)| output.lane);
            wired.into_iter().map(move |(at, Led { x, y, color })| {
                let (lane, row, position, color) = (at.lane, at.row, at.position, color.letter());
                format!("{board},{lane},{row},{position},{x},{y},{color}\n")
            })
        });
        let header = "board,lane,row,position,x,y,color\n".to_owned();
        std::iter::once(header).chain(lines)
    }
}

fn entries(text: &str) -> Result<Vec<MapLine>, TableError> {
    let (required, optional) = (["lane", "position", "x", "y"], ["board", "row", "color"]);
    let table = CsvTable::parse(text, &required, &optional)?;
    let [lane, position, x, y] = required.map(|name| table.column(name));
    let [board, address, color] = optional.map(|name| table.column(name));
    let mut entries = Vec::new();
    for row in table.rows() {
        let row = row?;
        let index =
            |column: Option<usize>, count| column.map_or(Ok(0), |column| row.index(column, count));
        entries.push(MapLine {
            line: row.line,
            board: index(board, MAX_BOARDS)?,
            output: Output {
                lane: index(lane, MAX_SHARED_LANES)?,
                row: index(address, 1 << MAX_ROW_PINS)?,
                position: index(position, MAX_POSITIONS)?,
            },
            led: Led {
                x: index(x, 1 << u16::BITS)? as u16,
                y: index(y, 1 << u16::BITS)? as u16,
                color: color.map_or(Ok(Color::Single), |column| row.color(column))?,
            },
        });
    }
    if entries.is_empty() {
        return Err(table.refuse("no LED follows the header; add a line for each LED".into()));
    }
    Ok(entries)
}

/// Each board's map with its sizes, and no LEDs yet.
fn measure(entries: &[MapLine], outputs_per_chip: usize) -> Result<Vec<Map>, TableError> {
    let (mut maps, mut width, mut height, mut outputs) = (Vec::new(), 0, 0, 0);
    for entry in entries {
        let (output, led) = (entry.output, entry.led);
        maps.resize_with(maps.len().max(entry.board + 1), Map::default);
        let map = &mut maps[entry.board];
        outputs -= map.outputs();
        map.lanes = map.lanes.max(output.lane + 1);
        map.rows = map.rows.max(output.row + 1);
        map.positions = map
            .positions
            .max((output.position + 1).next_multiple_of(outputs_per_chip));
        outputs += map.outputs();
        width = width.max(usize::from(led.x) + 1);
        height = height.max(usize::from(led.y) + 1);
        if width.saturating_mul(height) > MAX_PIXELS {
            return Err(entry.refuse(format!(
                "this makes the canvas {width}x{height}, and the limit is {MAX_PIXELS} pixels; check x and y"
            )));
        }
        if outputs > MAX_OUTPUTS {
            return Err(entry.refuse(format!(
                "this makes {outputs} outputs on all boards together, and the limit is \
                 {MAX_OUTPUTS}; check lane, row and position"
            )));
        }
    }
    if let Some(gap) = maps.iter().position(|map| map.lanes == 0)
        && let Some(entry) = entries.iter().find(|entry| entry.board > gap)
    {
        return Err(entry.refuse(format!(
            "board is {}, and board {gap} has no LED; number the boards from 0 with no gaps",
            entry.board
        )));
    }
    for map in &mut maps {
        (map.width, map.height) = (width, height);
        map.leds = vec![None; map.outputs()];
    }
    Ok(maps)
}
