//! Chooses what the style leaves open: the size, and whether the text moves.

use super::{
    SIZES, Scroll, Style, TextError,
    clusters::Clusters,
    font::{Face, Sizing},
    glyph_cache::Detail,
    layout::Block,
    runs::ShapedText,
};

/// The lowest line of a bitmap font in which a system font's letters can be read.
const LEGIBLE_FALLBACK: i32 = 12;

pub struct Arrangement {
    pub block: Block,
    /// Never `Auto`.
    pub scroll: Scroll,
    pub missing: Vec<char>,
    size: i32,
}

pub fn arrange(text: &str, style: &Style, canvas: [i32; 2]) -> Result<Arrangement, TextError> {
    let text = ShapedText::new(text, &style.font);
    let set = |scroll, size, detail| {
        let clusters = Clusters::new(&text, style, size, detail)?;
        let wrap = (!matches!(scroll, Scroll::Left | Scroll::Right)).then_some(canvas[0]);
        Ok(Arrangement {
            block: Block::new(&clusters, wrap, style.align),
            scroll,
            missing: clusters.missing,
            size,
        })
    };
    let measure = |scroll, size| set(scroll, size, Detail::Frame);
    let chosen = choose(&text, style, canvas, measure)?;
    set(chosen.scroll, chosen.size, Detail::Ink)
}

/// The best of the arrangements that `attempt` gives for a way of moving and a size.
fn choose(
    text: &ShapedText,
    style: &Style,
    [width, height]: [i32; 2],
    attempt: impl Fn(Scroll, i32) -> Result<Arrangement, TextError>,
) -> Result<Arrangement, TextError> {
    let face = &style.font.face;
    let fits = |Arrangement { block, scroll, .. }: &Arrangement| match scroll {
        Scroll::Left | Scroll::Right => block.size[1] <= height,
        Scroll::Up | Scroll::Down => !block.splits_a_word,
        Scroll::Auto | Scroll::None => !block.splits_a_word && block.size[1] <= height,
    };
    let sizing = style
        .size
        .map_or(face.sizing(), |size| Sizing::Own(size as i32));
    // The largest size that fits, or else the least.
    let best = |scroll| {
        let legible = match sizing {
            Sizing::Own(size) => return attempt(scroll, size),
            Sizing::Fill { legible }
                if matches!(face, Face::Bitmap(_)) && text.borrows_letters() =>
            {
                legible.max(LEGIBLE_FALLBACK.min(height))
            }
            Sizing::Fill { legible } => legible,
        };
        // Moving text is read a few letters or a few lines at a time.
        let most = match scroll {
            Scroll::Left | Scroll::Right => height.min((width / 2).max(legible)),
            Scroll::Up | Scroll::Down => height / 2,
            Scroll::Auto | Scroll::None => height,
        };
        // Legibility gives way on a low canvas, and for text that may not move.
        let cramped = face.line(legible).height > height || style.scroll == Scroll::None;
        let least = if cramped { legible * 2 / 3 } else { legible };
        let larger = Vec::from_iter(least + 1..=most.min(*SIZES.end() as i32));
        let fitting =
            larger.partition_point(|&size| attempt(scroll, size).is_ok_and(|tried| fits(&tried)));
        attempt(scroll, least + fitting as i32)
    };
    if style.scroll != Scroll::Auto {
        return best(style.scroll);
    }
    // One line that is too tall is no better for moving up.
    let will_do =
        |tried: &Arrangement| fits(tried) || (tried.block.lines == 1 && !tried.block.splits_a_word);
    // The start of the text comes into view first.
    let across = match text.is_right_to_left {
        true => Scroll::Right,
        false => Scroll::Left,
    };
    for scroll in [Scroll::None, across] {
        let tried = best(scroll)?;
        if will_do(&tried) {
            return Ok(tried);
        }
    }
    best(Scroll::Up)
}
