//! The picture formats that are decoded with no outside tool.

use std::io::Cursor;

use image::{ImageFormat, codecs::pnm::PnmDecoder};

/// The lengths that the versions of BMP's second header have.
const BMP_HEADER_BYTES: [u32; 8] = [12, 16, 40, 52, 56, 64, 108, 124];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Jpeg,
    Gif,
    WebP,
    Bmp,
    Tiff,
    /// PPM, or its relatives PBM, PGM and PAM.
    Netpbm,
}

impl Format {
    /// The format of a file that begins with these bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        match image::guess_format(start).ok()? {
            ImageFormat::Png => Some(Self::Png),
            ImageFormat::Jpeg => Some(Self::Jpeg),
            ImageFormat::Gif => Some(Self::Gif),
            ImageFormat::WebP => Some(Self::WebP),
            ImageFormat::Tiff => Some(Self::Tiff),
            ImageFormat::Pnm => is_netpbm(start).then_some(Self::Netpbm),
            // Its magic number is two letters, with which a text may begin too.
            ImageFormat::Bmp => match start.get(14..).and_then(<[u8]>::first_chunk) {
                Some(&length) if !BMP_HEADER_BYTES.contains(&u32::from_le_bytes(length)) => None,
                _ => Some(Self::Bmp),
            },
            _ => None,
        }
    }
}

/// A whole header, or one that is still in a long comment.
fn is_netpbm(head: &[u8]) -> bool {
    let [b'P', b'1'..=b'7', space, rest @ ..] = head else {
        return false;
    };
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let is_in_comment = rest.len() >= 32 && rest.contains(&b'#') && rest[..32].iter().all(is_text);
    space.is_ascii_whitespace() && (is_in_comment || PnmDecoder::new(Cursor::new(head)).is_ok())
}
