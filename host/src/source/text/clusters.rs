//! Shaped text at one size, as clusters: the groups of glyphs that a line never breaks inside.

use super::{
    Style, TextError,
    characters::visible,
    fallback::{Grapheme, Supplier},
    font::{BitmapFace, Face, Glyph, Line, Placement, Scalable, glyph::whole},
    glyph_cache::{Detail, GlyphCache},
    runs::{Paragraph, Run, ShapedText},
    shaper::Positioned,
};
use harfrust::Script;
use itertools::Itertools;
use std::sync::Arc;
use unicode_bidi::Level;

/// A glyph is placed to this part of a pixel across the line.
const PHASES: f32 = 4.0;

/// The most glyphs in a message. A font's tables can make hundreds from one character.
const MAX_GLYPHS: usize = 20 * super::MAX_CHARS;

/// The farthest that a glyph may move the pen, or be from it, in ems.
const MAX_EMS: f32 = 16.0;

/// A cluster's glyphs, each with its own pen's place from the cluster's, and the cluster's advance.
#[derive(Default)]
pub struct Drawing {
    pub glyphs: Vec<([i32; 2], Arc<Glyph>)>,
    pub advance: i32,
}

pub struct Cluster {
    pub drawing: Drawing,
    pub level: Level,
    /// A line may break here.
    pub is_space: bool,
}

/// Text as glyphs of one size, not yet broken into lines.
pub struct Clusters {
    pub line: Line,
    /// In the order of reading.
    pub paragraphs: Vec<Vec<Cluster>>,
    /// The characters that a box stands for, once each.
    pub missing: Vec<char>,
}

impl Clusters {
    pub fn new(
        text: &ShapedText,
        style: &Style,
        size: i32,
        detail: Detail,
    ) -> Result<Self, TextError> {
        let runs = text.paragraphs.iter().flat_map(|paragraph| &paragraph.runs);
        if runs.map(|run| run.glyphs.len()).sum::<usize>() > MAX_GLYPHS {
            return Err(TextError::TooLarge);
        }
        let line = style.font.face.line(size);
        let mut drawer = Drawer {
            text,
            face: &style.font.face,
            size,
            line,
            cache: GlyphCache::new(style, detail),
            stand_in: Arc::new(Glyph::missing(line)),
            missing: Vec::new(),
        };
        let paragraphs = Vec::from_iter(text.paragraphs.iter().map(|one| drawer.draw(one)));
        if drawer.cache.has_overflowed() {
            return Err(TextError::TooLarge);
        }
        Ok(Self {
            line,
            paragraphs,
            missing: drawer.missing.into_iter().unique().collect(),
        })
    }
}

struct Drawer<'a> {
    text: &'a ShapedText,
    /// The style's.
    face: &'a Face,
    size: i32,
    line: Line,
    cache: GlyphCache<'a>,
    stand_in: Arc<Glyph>,
    missing: Vec<char>,
}

/// Where the next cluster of a scalable font's run goes.
struct Pen {
    em: f32,
    /// How far below the line's baseline the run's is.
    drop: i32,
    /// The part of a pixel that the advances so far leave over. Letters that stand apart have none:
    /// they go on whole pixels, so that each looks the same wherever it is.
    carry: Option<f32>,
}

impl Drawer<'_> {
    fn draw(&mut self, paragraph: &Paragraph) -> Vec<Cluster> {
        let mut clusters = Vec::new();
        for run in &paragraph.runs {
            self.add_run(run, &paragraph.graphemes, &mut clusters);
        }
        clusters
    }

    fn add_run(&mut self, run: &Run, paragraph: &[Grapheme], clusters: &mut Vec<Cluster>) {
        let supplier = &paragraph[run.range.start].supplier;
        let mut pen = self.pen(run, supplier);
        let mut drawn = Vec::new();
        let groups = run.glyphs.chunk_by(|one, next| one.cluster == next.cluster);
        let mut groups = groups.peekable();
        while let Some(glyphs) = groups.next() {
            let drawing = match (supplier, self.face) {
                (Supplier::System(face), _) | (Supplier::Chosen, Face::Scalable(face)) => {
                    let next = groups.peek().map(|next| &next[0]);
                    self.draw_scalable(face, glyphs, next, &mut pen)
                }
                (Supplier::Chosen, Face::Bitmap(face)) => self.draw_bitmap(&**face, glyphs),
                (Supplier::Gap, _) => Some(Drawing {
                    advance: (self.line.height / 3).max(1),
                    ..Drawing::default()
                }),
                (Supplier::Missing, _) => None,
            };
            drawn.push((glyphs[0].cluster, drawing));
        }
        drawn.sort_by_key(|&(start, _)| start);
        let mut drawn = drawn.into_iter().peekable();
        while let Some((start, drawing)) = drawn.next() {
            let end = drawn.peek().map_or(run.range.end, |&(next, _)| next);
            let graphemes = &paragraph[start..end];
            clusters.push(Cluster {
                drawing: drawing.unwrap_or_else(|| self.draw_box(graphemes)),
                level: paragraph[start].level,
                is_space: graphemes.iter().all(|grapheme| grapheme.is_space),
            });
        }
    }

    fn pen(&self, run: &Run, supplier: &Supplier) -> Pen {
        let full = match self.face {
            Face::Bitmap(_) => self.line.height,
            Face::Scalable(_) => self.size,
        } as f32;
        let (em, drop) = match supplier {
            Supplier::System(face) => fit(self.text.reach(face), full, self.line),
            _ => (full, 0),
        };
        let stands_apart =
            |script| [Script::LATIN, Script::GREEK, Script::CYRILLIC].contains(&script);
        let carry = (!run.script.is_none_or(stands_apart)).then_some(0.0);
        Pen { em, drop, carry }
    }

    fn draw_box(&mut self, graphemes: &[Grapheme]) -> Drawing {
        let characters = graphemes.iter().flat_map(|one| visible(&one.text));
        self.missing.extend(characters);
        Drawing {
            glyphs: vec![([0; 2], self.stand_in.clone())],
            advance: self.stand_in.advance,
        }
    }

    /// `None` if a glyph cannot be drawn.
    fn draw_scalable(
        &mut self,
        face: &Scalable,
        cluster: &[Positioned],
        next: Option<&Positioned>,
        pen: &mut Pen,
    ) -> Option<Drawing> {
        let em = pen.em;
        let pixels = |ems: f32| ems.clamp(-MAX_EMS, MAX_EMS) * em;
        // The shaper gives part of a kerning as the second letter's offset. To leave that letter on a
        // whole pixel, the offset counts as part of the first letter's advance.
        let kerning = |glyph: &Positioned| match pen.carry.is_none() && glyph.advance > 0.0 {
            true => pixels(glyph.offset[0]),
            false => 0.0,
        };
        let mut across = pen.carry.unwrap_or(0.0) - kerning(&cluster[0]);
        let mut glyphs = Vec::new();
        for glyph in cluster {
            let x = ((across + pixels(glyph.offset[0])) * PHASES).round() / PHASES;
            let at = [x, pixels(glyph.offset[1])];
            let phase = at.map(|at| at - at.floor());
            let drawn = self
                .cache
                .scalable(face, glyph.id, Placement { em, phase })?;
            let [x, y] = at.map(|at| at.floor() as i32);
            glyphs.push(([x, y + pen.drop], drawn));
            across += pixels(glyph.advance);
        }
        let advance = (across + next.map_or(0.0, kerning)).round().max(0.0);
        pen.carry = pen.carry.map(|_| across - advance);
        let advance = advance as i32;
        Some(Drawing { glyphs, advance })
    }

    /// `None` if a glyph cannot be drawn.
    fn draw_bitmap(&mut self, face: &dyn BitmapFace, cluster: &[Positioned]) -> Option<Drawing> {
        let has_letter = cluster.iter().any(|glyph| glyph.advance > 0.0);
        let mut drawing = Drawing::default();
        let mut marks = Vec::new();
        for glyph in cluster {
            let drawn = self.cache.bitmap(face, glyph.id, self.size)?;
            if has_letter && glyph.advance == 0.0 {
                marks.push(drawn);
            } else {
                let across = drawing.advance;
                drawing.advance += drawn.advance;
                drawing.glyphs.push(([across, 0], drawn));
            }
        }
        for mark in marks {
            // Some fonts draw a mark back from the end of its letter, and others over the same cell.
            let reaches_back = mark.advance == 0 && mark.left < 0;
            let across = if reaches_back { drawing.advance } else { 0 };
            drawing.glyphs.push(([across, 0], mark));
        }
        Some(drawing)
    }
}

/// The em and the drop of the baseline that keep a system font's ink within `line`, so that it is not
/// cut off where the chosen font fits. It shrinks a little before it leaves the baseline.
fn fit([above, below]: [f32; 2], full: f32, line: Line) -> (f32, i32) {
    let descent = line.height - line.ascent;
    let on_baseline = f32::min(line.ascent as f32 / above, descent as f32 / below);
    let mut em = on_baseline.min(full).max(full * 0.85);
    while em > full / 2.0 {
        let (rise, fall) = (whole(above * em), whole(below * em));
        if rise.saturating_add(fall) <= line.height {
            return (em, (rise - line.ascent).max(0) - (fall - descent).max(0));
        }
        em *= 0.98;
    }
    // A tall stack of marks overhangs the line, sooner than make all the letters illegible.
    (full, 0)
}
