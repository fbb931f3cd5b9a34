//! Formats that are recognised and not played, and how to convert each.

#[derive(Debug, PartialEq, Eq)]
pub struct Unsupported {
    /// It completes "it is".
    pub name: &'static str,
    pub advice: &'static str,
}

const fn format(name: &'static str, advice: &'static str) -> Unsupported {
    Unsupported { name, advice }
}

const THROUGH_FFMPEG: &str = "convert it with `ffmpeg -i FILE picture.png`";

pub const ARITHMETIC_JPEG: Unsupported = format(
    "a JPEG with arithmetic coding",
    "convert it with `jpegtran -outfile plain.jpg FILE`",
);
pub const DEEP_JPEG: Unsupported = format("a lossless or 12-bit JPEG", THROUGH_FFMPEG);
pub const ENCRYPTED: Unsupported =
    format("an encrypted video", "ask its maker for a copy without DRM");
pub const OTHER_HEIF: Unsupported = format(
    "a HEIF picture that is not plain HEIC or AVIF",
    "convert it with `heif-convert FILE picture.png`",
);

const FSEQ: Unsupported = format(
    "an FSEQ light sequence",
    "export the model from xLights as a video, or send the show live to `chainlight serve`",
);
const PDF: Unsupported = format(
    "a PDF document",
    "convert its pages with `pdftoppm -png FILE page`",
);
const POSTSCRIPT: Unsupported = format(
    "a PostScript document",
    "convert it with `gs -sDEVICE=pngalpha -o picture.png FILE`",
);
const ZIP: Unsupported = format(
    "a ZIP archive, or a document stored as one",
    "unpack it, or export its pages as PNG",
);
const XCF: Unsupported = format("a GIMP project", "export it from GIMP as a PNG");
pub const CAMERA_RAW: Unsupported = format(
    "a camera's raw photo",
    "convert it with `darktable-cli FILE photo.jpg`",
);
const BIG_TIFF: Unsupported = format("a BigTIFF", "convert it with `tiffcp FILE plain.tif`");
const APPLE_PNG: Unsupported = format(
    "a PNG in Apple's CgBI variant",
    "convert it on a Mac with `sips -s format png FILE --out plain.png`",
);

/// An offset, the bytes that stand there, and the format that they mark.
const MAGIC: [(usize, &[u8], &Unsupported); 13] = [
    (0, b"%PDF-1.", &PDF),
    (0, b"%PDF-2.", &PDF),
    (0, b"%!PS-Adobe", &POSTSCRIPT),
    (0, b"gimp xcf ", &XCF),
    (0, b"II*\0\x10\0\0\0CR", &CAMERA_RAW),
    (4, b"ftypcrx ", &CAMERA_RAW),
    (0, b"FUJIFILMCCD-RAW", &CAMERA_RAW),
    (0, b"IIRO\x08\0\0\0", &CAMERA_RAW),
    (0, b"IIU\0\x18\0\0\0", &CAMERA_RAW),
    (0, b"II+\0\x08\0\0\0", &BIG_TIFF),
    (0, b"MM\0+\0\x08\0\0", &BIG_TIFF),
    (8, b"\0\0\0\x04CgBI", &APPLE_PNG),
    (0, b"PK\x03\x04\x14\0", &ZIP),
];

impl Unsupported {
    /// The format of a file that begins with `head`.
    pub fn of(head: &[u8]) -> Option<&'static Self> {
        match head {
            // The offset of the data, and then the minor and the major version.
            [b'P' | b'F', b'S', b'E', b'Q', _, _, 0..=9, 1 | 2, ..] => Some(&FSEQ),
            [b'P', b'K', 3, 4, 10 | 45, 0, ..] => Some(&ZIP),
            _ => MAGIC
                .iter()
                .find(|(offset, bytes, _)| head.get(*offset..offset + bytes.len()) == Some(bytes))
                .map(|&(.., format)| format),
        }
    }
}

/// What a file is called and how to convert it, when ffmpeg has no decoder for `codec`.
pub fn without_decoder(codec: &str, is_heif: bool) -> (String, &'static str) {
    let (name, advice) = match (codec, is_heif) {
        ("hevc", true) => ("HEIC", "convert it with `heif-convert FILE picture.png`"),
        ("av1", true) => ("AVIF", "convert it with `avifdec FILE picture.png`"),
        ("jpegxl", _) => ("JPEG XL", "convert it with `djxl FILE picture.png`"),
        ("svg", _) => ("SVG", "convert it with `rsvg-convert -o picture.png FILE`"),
        ("", _) => ("its codec", "export it as H.264 in an MP4"),
        (codec, _) => (codec, "export it with another codec"),
    };
    (name.into(), advice)
}
