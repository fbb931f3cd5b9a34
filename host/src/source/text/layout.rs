//! Sets clusters in lines: wrapping, the order from left to right, and alignment.

use super::{
    Align,
    clusters::{Cluster, Clusters},
    font::Glyph,
};
use std::sync::Arc;
use unicode_bidi::BidiInfo;

/// Glyphs at their places, from the block's top left corner.
pub struct Block {
    pub glyphs: Vec<([i32; 2], Arc<Glyph>)>,
    /// The width and height, with all the ink.
    pub size: [i32; 2],
    pub lines: usize,
    /// A word was too long for a line.
    pub splits_a_word: bool,
}

impl Block {
    /// Sets the text in lines of at most `wrap` pixels, or with one line for each paragraph.
    pub fn new(text: &Clusters, wrap: Option<i32>, align: Align) -> Self {
        let mut lines = Vec::new();
        let mut splits_a_word = false;
        for mut rest in text.paragraphs.iter().map(Vec::as_slice) {
            loop {
                let length = wrap.map_or(rest.len(), |wrap| line_length(rest, wrap));
                let (line, after) = rest.split_at(length);
                let line = from_the_left(line);
                let is_whole = match after.first() {
                    Some(next) => next.is_space && !rest[length - 1].is_space,
                    None => true,
                };
                splits_a_word |= !is_whole || wrap.is_some_and(|wrap| width(&line) > wrap);
                lines.push(line);
                match after.iter().position(|cluster| !cluster.is_space) {
                    Some(word) => rest = &after[word..],
                    None => break,
                }
            }
        }
        let width = lines.iter().map(|line| width(line)).max().unwrap_or(0);
        let mut glyphs = Vec::new();
        let mut top = 0;
        let mut bottom = lines.len() as i32 * text.line.height;
        for (number, line) in (0..).zip(&lines) {
            let [left, right] = span(line);
            let start = (width - (right - left)) * align as i32 / 2 - left;
            let baseline = number * text.line.height + text.line.ascent;
            for (cluster, (pen, _)) in line.iter().zip(pens(line.iter().copied())) {
                for ([across, down], glyph) in &cluster.drawing.glyphs {
                    let y = baseline + down + glyph.top;
                    top = top.min(y);
                    bottom = bottom.max(y + glyph.height);
                    glyphs.push(([start + pen + across + glyph.left, y], glyph.clone()));
                }
            }
        }
        glyphs.iter_mut().for_each(|([_, y], _)| *y -= top);
        Self {
            glyphs,
            size: [width, bottom - top],
            lines: lines.len(),
            splits_a_word,
        }
    }
}

/// How many of the clusters go on a line of `wrap` pixels: up to a space if there is one, and at least
/// one cluster if there is any.
fn line_length(clusters: &[Cluster], wrap: i32) -> usize {
    let fits = |(_, [left, right]): &(i32, [i32; 2])| right - left <= wrap;
    let is_gap = |&at: &usize| clusters[at].is_space && !clusters[at - 1].is_space;
    let mut most = pens(clusters.iter()).take_while(fits).count();
    loop {
        let length = match most == clusters.len() {
            true => most,
            false => (1..=most).rfind(is_gap).unwrap_or(most.max(1)),
        };
        // Once the line is reordered, other ink may overhang its ends.
        if length <= 1 || width(&from_the_left(&clusters[..length])) <= wrap {
            return length;
        }
        most = length - 1;
    }
}

/// A line's clusters in the order in which they are seen.
fn from_the_left(line: &[Cluster]) -> Vec<&Cluster> {
    let levels: Vec<_> = line.iter().map(|cluster| cluster.level).collect();
    let order = BidiInfo::reorder_visual(&levels);
    order.into_iter().map(|at| &line[at]).collect()
}

/// For each cluster its pen, and the left and right ends of the line so far, with any ink that overhangs.
fn pens<'a>(line: impl Iterator<Item = &'a Cluster>) -> impl Iterator<Item = (i32, [i32; 2])> {
    let mut next = 0;
    let mut left = 0;
    let mut right = 0;
    line.map(move |Cluster { drawing, .. }| {
        let pen = next;
        next += drawing.advance;
        right = right.max(next);
        for ([across, _], glyph) in &drawing.glyphs {
            left = left.min(pen + across + glyph.left);
            right = right.max(pen + across + glyph.left + glyph.width);
        }
        (pen, [left, right])
    })
}

fn span(line: &[&Cluster]) -> [i32; 2] {
    let last = pens(line.iter().copied()).last();
    last.map_or([0; 2], |(_, span)| span)
}

fn width(line: &[&Cluster]) -> i32 {
    let [left, right] = span(line);
    right - left
}
