//! The way that the cables take through a grid of modules.

/// What a chain runs along before it moves on to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lines {
    Rows,
    Columns,
}

/// A corner, as seen from the front.
#[derive(Debug, Clone, Copy)]
pub struct Corner {
    pub right: bool,
    pub bottom: bool,
}

/// The modules go to the chains in equal runs, line by line from the top left.
pub struct Route {
    pub across: usize,
    pub down: usize,
    pub chains: usize,
    pub along: Lines,
    /// Where each chain's cable from the board comes in.
    pub entry: Corner,
    /// Every second line of a chain runs back.
    pub serpentine: bool,
}

/// One module of a chain.
pub struct Stop {
    pub column: usize,
    pub row: usize,
    /// It is on a serpentine's way back.
    pub returning: bool,
}

impl Route {
    pub fn modules(&self) -> usize {
        self.across * self.down
    }

    pub fn modules_per_chain(&self) -> usize {
        self.modules() / self.chains
    }

    /// A chain's modules, from the board outwards.
    pub fn stops(&self, chain: usize) -> Vec<Stop> {
        let Corner { right, bottom } = self.entry;
        let (length, last_line_first, from_the_end) = match self.along {
            Lines::Rows => (self.across, bottom, right),
            Lines::Columns => (self.down, right, bottom),
        };
        let count = self.modules_per_chain();
        let run = Vec::from_iter(chain * count..(chain + 1) * count);
        let mut lines = Vec::from_iter(run.chunk_by(|a, b| a / length == b / length));
        if last_line_first {
            lines.reverse();
        }
        let mut stops = Vec::new();
        for (number, line) in lines.into_iter().enumerate() {
            let returning = self.serpentine && number % 2 == 1;
            let mut line = line.to_vec();
            if from_the_end != returning {
                line.reverse();
            }
            stops.extend(line.into_iter().map(|index| {
                let (column, row) = match self.along {
                    Lines::Rows => (index % length, index / length),
                    Lines::Columns => (index / length, index % length),
                };
                Stop {
                    column,
                    row,
                    returning,
                }
            }));
        }
        stops
    }
}
