//! The way that the cables take through a grid of modules.

/// What a chain runs along before it moves on to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Rows,
    Columns,
}

/// A corner, as seen from the front.
#[derive(Debug, Clone, Copy)]
pub struct EntryCorner {
    pub right: bool,
    pub bottom: bool,
}

/// The modules go to the chains in runs, line by line from the top left.
pub struct Route {
    pub across: usize,
    pub down: usize,
    /// The modules of each chain, which add up to all of them.
    pub chain_lengths: Vec<usize>,
    pub along: Direction,
    /// Where each chain's cable from the board comes in.
    pub entry: EntryCorner,
    /// Every second line of a chain runs back.
    pub serpentine: bool,
}

/// One module of a chain.
pub struct Placement {
    pub column: usize,
    pub row: usize,
    /// It is on a serpentine's way back.
    pub returning: bool,
}

impl Route {
    /// A chain's modules, from the board outwards.
    pub fn placements(&self, chain: usize) -> Vec<Placement> {
        let EntryCorner { right, bottom } = self.entry;
        let (length, last_line_first, from_the_end) = match self.along {
            Direction::Rows => (self.across, bottom, right),
            Direction::Columns => (self.down, right, bottom),
        };
        let first: usize = self.chain_lengths[..chain].iter().sum();
        let run: Vec<_> = (first..first + self.chain_lengths[chain]).collect();
        let mut lines: Vec<_> = run.chunk_by(|a, b| a / length == b / length).collect();
        if last_line_first {
            lines.reverse();
        }
        let mut placements = Vec::new();
        for (number, line) in lines.into_iter().enumerate() {
            let returning = self.serpentine && number % 2 == 1;
            let mut line = line.to_vec();
            if from_the_end != returning {
                line.reverse();
            }
            placements.extend(line.into_iter().map(|index| {
                let (column, row) = match self.along {
                    Direction::Rows => (index % length, index / length),
                    Direction::Columns => (index / length, index % length),
                };
                Placement {
                    column,
                    row,
                    returning,
                }
            }));
        }
        placements
    }
}
