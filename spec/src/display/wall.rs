//! The `[wall]` section: one canvas over several boards, and where each board is plugged in.

use super::{
    Display, DisplayError, Driver, MAX_SIDE, Problem, keys,
    kinds::{Value, text},
    sections,
    settings::Settings,
};
use crate::{
    gain::Gains,
    map::{MAX_BOARDS, MAX_PIXELS, Map},
};

/// How a board is named.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Address {
    Port(String),
    /// The serial number of its USB chip.
    Serial(String),
}

/// What differs from board to board.
type BoardPart = (Map, Option<Gains>);

/// What a display has beyond its first board.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Wall {
    others: Vec<BoardPart>,
    /// One for each board, or none.
    pub addresses: Vec<Address>,
}

impl Wall {
    /// The first board's part, and the rest. A single one of `maps` may be repeated.
    pub(super) fn read(
        settings: &Settings,
        driver: &Driver,
        maps: Vec<Map>,
    ) -> Result<(BoardPart, Self), DisplayError> {
        let part = |map| sections::gains(settings, driver, &map).map(|gains| (map, gains));
        let parts = repeat(settings, maps)?.into_iter().map(part);
        let mut others = parts.collect::<Result<Vec<_>, _>>()?;
        let addresses = addresses(settings, others.len())?;
        Ok((others.remove(0), Self { others, addresses }))
    }
}

impl Display {
    /// Each board's map. All have the whole canvas.
    pub fn maps(&self) -> impl Iterator<Item = &Map> {
        std::iter::once(&self.map).chain(self.wall.others.iter().map(|(map, _)| map))
    }

    /// For each pixel of the canvas, a bit for each of red, green and blue that an LED of any board shows.
    pub fn shown_channels(&self) -> Vec<u8> {
        let (width, height) = (self.map.width, self.map.height);
        let mut shown = vec![0; width * height];
        for (_, led) in self.maps().flat_map(|map| map.wired()) {
            let bits: u8 = led.color.channels().map(|channel| 1 << channel).sum();
            shown[usize::from(led.y) * width + usize::from(led.x)] |= bits;
        }
        shown
    }

    /// One board as a display of its own, with the whole canvas.
    pub fn alone(&self, board: usize) -> Option<Self> {
        let (map, gains) = match board.checked_sub(1) {
            None => (self.map.clone(), self.gains.clone()),
            Some(other) => self.wall.others.get(other)?.clone(),
        };
        Some(Self {
            board: self.board.clone(),
            driver: self.driver.clone(),
            signals: self.signals,
            timing: self.timing.clone(),
            color: self.color.clone(),
            power: self.power.clone(),
            map,
            gains,
            wall: Wall {
                others: Vec::new(),
                addresses: Vec::from_iter(self.wall.addresses.get(board).cloned()),
            },
        })
    }

    /// Each board, as from [`Display::alone`].
    pub fn boards(&self) -> impl Iterator<Item = Self> {
        (0..).map_while(|board| self.alone(board))
    }
}

/// A list of names, or one text with commas between them. `wanted` says what they name.
pub fn names(value: &Value, wanted: &str) -> Result<Vec<String>, Problem> {
    match value {
        Value::List(names) => names.iter().map(|name| text(name, wanted)).collect(),
        Value::Text(text) if text.split(',').nth(MAX_BOARDS).is_some() => {
            Err(value.refuse(format!("at most {MAX_BOARDS} names")))
        }
        Value::Text(text) => Ok(text.split(',').map(|name| name.trim().into()).collect()),
        _ => Err(value.refuse(wanted)),
    }
}

/// A copy of the one map for each board in reading order, in the coordinates of the whole canvas.
fn repeat(settings: &Settings, maps: Vec<Map>) -> Result<Vec<Map>, DisplayError> {
    let count = |key| settings.get(key).map(|count| count.unwrap_or(1));
    let (across, down) = (count(&keys::WALL_ACROSS)?, count(&keys::WALL_DOWN)?);
    let refuse = |wanted: &str| {
        let found = format!("a wall of {across} by {down} boards");
        let likely_keys = [keys::WALL_ACROSS.name, keys::WALL_DOWN.name];
        settings.refuse(&likely_keys, found, wanted)
    };
    let tile = match &maps[..] {
        _ if across * down == 1 => return Ok(maps),
        [tile] => tile,
        _ if settings.has_priority(keys::MAP.name, keys::WALL_ACROSS.name) == Some(true)
            && settings.has_priority(keys::MAP.name, keys::WALL_DOWN.name) == Some(true) =>
        {
            return Ok(maps);
        }
        _ => {
            return refuse(
                "no `wall.across` or `wall.down`, since the map file already has several boards",
            );
        }
    };
    let (width, height) = (across * tile.width, down * tile.height);
    if across * down > MAX_BOARDS || width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
        return refuse(&format!(
            "a wall of at most {MAX_BOARDS} boards, {MAX_SIDE} pixels a side and {MAX_PIXELS} in \
             all"
        ));
    }
    let place = |board: usize| {
        let mut map = Map {
            width,
            height,
            ..tile.clone()
        };
        for led in map.leds.iter_mut().flatten() {
            led.x += (board % across * tile.width) as u16;
            led.y += (board / across * tile.height) as u16;
        }
        map
    };
    Ok((0..across * down).map(place).collect())
}

fn addresses(settings: &Settings, boards: usize) -> Result<Vec<Address>, DisplayError> {
    let lists = (settings.get(&keys::PORTS)?, settings.get(&keys::SERIALS)?);
    let (key, names, address): (_, _, fn(_) -> _) = match lists {
        (None, None) => return Ok(Vec::new()),
        (Some(ports), None) => (keys::PORTS.name, ports, Address::Port),
        (None, Some(serials)) => (keys::SERIALS.name, serials, Address::Serial),
        (Some(_), Some(_)) => {
            let found = "giving both `wall.ports` and `wall.serials`";
            return settings.refuse(&[keys::SERIALS.name], found, "only one of the two");
        }
    };
    let wanted = format!("{boards} different names, one for each board");
    let mut seen = std::collections::HashSet::new();
    if let Some(twice) = names.iter().find(|&name| !seen.insert(name)) {
        return settings.refuse(&[key], format!("naming {twice} twice"), wanted);
    }
    if names.len() != boards {
        return settings.refuse(&[key], format!("a list of {}", names.len()), wanted);
    }
    Ok(names.into_iter().map(address).collect())
}
