//! Chooses what the style leaves open: the size, and whether the text moves.

use super::{
    SIZES, Scroll, Style, TextError,
    font::Sizing,
    layout::{Block, Shaped},
};

pub struct Arrangement {
    pub block: Block,
    /// Never `Auto`.
    pub scroll: Scroll,
    pub missing: Vec<char>,
}

pub fn arrange(
    text: &str,
    style: &Style,
    [width, height]: [i32; 2],
) -> Result<Arrangement, TextError> {
    let face = &*style.font.0;
    let attempt = |scroll, size| {
        let shaped = Shaped::new(text, face, size)?;
        let wrap = (!matches!(scroll, Scroll::Left | Scroll::Right)).then_some(width);
        Ok(Arrangement {
            block: shaped.set(wrap, style.align),
            scroll,
            missing: shaped.missing,
        })
    };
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
    for scroll in [Scroll::None, Scroll::Left] {
        let tried = best(scroll)?;
        if will_do(&tried) {
            return Ok(tried);
        }
    }
    best(Scroll::Up)
}
