//! What must be checked before the `image` crate sees a file: sizes that it would act on too soon
//! or call damage, and ends that it would not miss.

use std::io::{BufRead, Seek, SeekFrom};

use crate::source::media::{Problem, container::read_words, format::Format, limits::admit};

/// Leaves `input` at its start.
pub fn check(
    input: &mut (impl BufRead + Seek),
    format: Format,
    megapixels: u64,
) -> Result<(), Problem> {
    match format {
        Format::Png => {
            let words = read_words::<6>(input)?;
            if &words[3] == b"IHDR" {
                let [width, height] = [words[4], words[5]].map(u32::from_be_bytes);
                admit((width, height), megapixels)?;
            }
        }
        Format::Bmp => {
            input.seek(SeekFrom::Start(14))?;
            let [length, width, height] = read_words(input)?.map(i32::from_le_bytes);
            // The oldest header, of 12 bytes, has 16-bit sides. A negative height means top down.
            if length > 12 {
                admit((width.unsigned_abs(), height.unsigned_abs()), megapixels)?;
            }
        }
        Format::WebP => {
            let [_, length] = read_words(input)?.map(u32::from_le_bytes);
            if input.seek(SeekFrom::End(0))? < 8 + u64::from(length) {
                return Err(Problem::cut_short());
            }
        }
        // A JPEG is checked as it is read.
        Format::Gif | Format::Jpeg | Format::Tiff | Format::Netpbm => {}
    }
    Ok(input.rewind()?)
}
