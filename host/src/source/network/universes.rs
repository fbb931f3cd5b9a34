//! Tells when one sender's universes, of sACN or Art-Net, make a whole frame.
//!
//! A sender that sends sync packets says so itself. For any other, a frame is whole when every
//! universe has come, or when one comes again. A sender that twice leaves out the same universes
//! is no longer waited for on them.

use super::Ignored;
use std::{collections::BTreeSet, ops::Range, time::Duration};

/// A pause this long before the lowest universe is taken for the gap between two frames. It puts a
/// receiver that joined in mid-frame back in step.
const GAP: Duration = Duration::from_millis(5);

/// The universes that cover a display.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub first: u16,
    /// Channels used of each.
    pub size: usize,
    /// Channels in all.
    pub channels: usize,
}

impl Span {
    pub fn last(self) -> usize {
        usize::from(self.first) + self.count() - 1
    }

    fn count(self) -> usize {
        self.channels.div_ceil(self.size)
    }

    pub fn universes(self) -> impl Iterator<Item = u16> {
        (self.first..=u16::MAX).take(self.count())
    }

    /// The display's channels that a universe holds.
    pub fn channels_of(self, universe: u16) -> Result<Range<usize>, Ignored> {
        let index = universe
            .checked_sub(self.first)
            .ok_or(Ignored::OutOfRange)?;
        let start = usize::from(index) * self.size;
        if start >= self.channels {
            return Err(Ignored::OutOfRange);
        }
        Ok(start..self.channels.min(start + self.size))
    }
}

/// One packet of levels.
pub struct DmxData<'a> {
    pub universe: u16,
    pub data: &'a [u8],
    pub sequence: Option<u8>,
    /// The address of the sync packets that it waits for, if any have come.
    pub sync: Option<u16>,
    /// It waits for them even when they have stopped.
    pub waits_for_ever: bool,
}

/// What a packet does to the frame.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    /// It waits for a sync packet.
    Held,
    /// It is a part of the frame.
    Part,
    /// It is the last part.
    Last,
    /// The frame ended before it, and it is a part of the next.
    Next,
}

/// How the two protocols differ.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// A sequence number that stands still marks a copy.
    drops_repeats: bool,
    /// A sender may number the packets of all its universes with one counter.
    may_share_counter: bool,
    /// How long after a sync packet the next is waited for.
    sync_time: Duration,
}

/// E1.31 sections 6.7.1 and 6.7.2.
pub const SACN: Rules = Rules {
    drops_repeats: true,
    may_share_counter: false,
    sync_time: Duration::from_millis(2500),
};

/// Some senders give every packet the same number, and LedFx has one counter for all universes.
pub const ARTNET: Rules = Rules {
    drops_repeats: false,
    may_share_counter: true,
    sync_time: Duration::from_secs(4),
};

impl Rules {
    /// Takes `new` as the latest number, unless it comes from just before `last`.
    fn admit(self, last: &mut Option<u8>, new: Option<u8>) -> Result<(), Ignored> {
        match last
            .zip(new)
            .map(|(last, new)| new.wrapping_sub(last) as i8)
        {
            Some(-19..=-1) => return Err(Ignored::OutOfOrder),
            Some(0) if self.drops_repeats => return Err(Ignored::OutOfOrder),
            _ => *last = new,
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Assembly {
    rules: Rules,
    first: u16,
    sequences: Vec<Option<u8>>,
    /// The universe and the number of the sender's last packet, in the span or not.
    previous: Option<(u16, u8)>,
    /// Those that have been sent and not terminated.
    live: BTreeSet<u16>,
    expected: BTreeSet<u16>,
    /// Those of the frame so far, and those of the last frame if it was not whole.
    seen: BTreeSet<u16>,
    short: BTreeSet<u16>,
    last_part: Duration,
    /// The sync address that the levels name, and when a sync packet last came to it.
    sync: Option<u16>,
    synced: Option<Duration>,
    sync_sequence: Option<u8>,
}

impl Assembly {
    pub fn new(rules: Rules, span: Span) -> Self {
        Self {
            rules,
            first: span.first,
            sequences: vec![None; span.count()],
            expected: span.universes().collect(),
            ..Self::default()
        }
    }

    /// Notes a packet of any universe. True if its number follows that of the packet before, as with
    /// a counter that all universes share. With 237 to 255 of them, that counter comes round to just
    /// before a universe's last number, which would look like a late packet.
    pub fn continues_count(&mut self, levels: &DmxData) -> bool {
        let number = levels.sequence.unwrap_or(0);
        let previous = self.previous.replace((levels.universe, number));
        self.rules.may_share_counter
            && previous.is_some_and(|(universe, before)| {
                universe != levels.universe && (1..=19).contains(&number.wrapping_sub(before))
            })
    }

    /// `levels` must be of a universe in the span.
    pub fn take(&mut self, levels: &DmxData, now: Duration) -> Result<Step, Ignored> {
        let universe = levels.universe;
        let index = usize::from(universe - self.first);
        if self.continues_count(levels) {
            self.sequences[index] = None;
        }
        self.rules
            .admit(&mut self.sequences[index], levels.sequence)?;
        self.live.insert(universe);
        if std::mem::replace(&mut self.sync, levels.sync) != levels.sync {
            self.synced = None;
            self.sync_sequence = None;
        }
        if self
            .synced
            .is_some_and(|then| levels.waits_for_ever || now < then + self.rules.sync_time)
        {
            return Ok(Step::Held);
        }
        let paused = now > std::mem::replace(&mut self.last_part, now) + GAP;
        let again = self.seen.contains(&universe);
        if again {
            self.give_up();
        }
        self.expected.insert(universe);
        if paused && self.expected.first() == Some(&universe) {
            self.seen.clear();
        }
        self.seen.insert(universe);
        Ok(if again {
            Step::Next
        } else if self.seen.len() == self.expected.len() {
            self.seen.clear();
            self.short.clear();
            Step::Last
        } else {
            Step::Part
        })
    }

    /// Ends a frame that lacks universes.
    pub fn give_up(&mut self) {
        if self.seen == self.short && !self.seen.is_empty() {
            self.expected.clone_from(&self.seen);
        }
        self.short = std::mem::take(&mut self.seen);
    }

    /// Takes a sync packet, which ends the frame.
    pub fn sync(
        &mut self,
        address: u16,
        sequence: Option<u8>,
        now: Duration,
    ) -> Result<(), Ignored> {
        if self.sync != Some(address) {
            return Err(Ignored::OutOfRange);
        }
        self.rules.admit(&mut self.sync_sequence, sequence)?;
        self.synced = Some(now);
        self.seen.clear();
        Ok(())
    }

    /// Says whether that was the sender's last universe.
    pub fn terminate(&mut self, universe: u16) -> bool {
        self.live.remove(&universe);
        self.live.is_empty()
    }
}
