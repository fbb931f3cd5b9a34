//! The files are made by libavif and libheif, and turned for comparison by ffmpeg's filters.

use image::{Rgba, RgbaImage};

use crate::source::media::{
    open,
    testing::{Folder, assert_near, canvas, drain, failure, millis},
};

/// 64x64 in four quarters, of which one is half clear and one is clear.
fn quarters() -> RgbaImage {
    let colors = [
        [255, 0, 0, 255],
        [0, 200, 0, 255],
        [255, 255, 0, 128],
        [255, 0, 255, 0],
    ];
    RgbaImage::from_fn(64, 64, |x, y| Rgba(colors[(y / 32 * 2 + x / 32) as usize]))
}

/// Those quarters over blue.
const OVER_BLUE: [[u8; 3]; 4] = [[255, 0, 0], [0, 200, 0], [128, 128, 127], [0, 0, 255]];

fn corners(folder: &Folder, name: &str) -> Vec<Vec<[u8; 3]>> {
    let places = [(8, 8), (56, 8), (8, 56), (56, 56)];
    let frames = folder.play(name, 64, 64).into_iter();
    frames
        .map(|frame| places.map(|(x, y)| frame.get(x, y)).into())
        .collect()
}

#[test]
fn alpha_holds_in_avif_and_heic() {
    let folder = Folder::new();
    quarters().save(folder.path("in.png")).unwrap();
    for (name, line) in [
        ("a.avif", "avifenc -s 10 --min 0 --max 0 in.png"),
        (
            "deep.avif",
            "avifenc -s 10 --min 0 --max 0 -d 10 -y 420 -r l --cicp 1/13/1 in.png",
        ),
        (
            "premultiplied.avif",
            "avifenc -s 10 --min 0 --max 0 -p in.png",
        ),
        ("a.heic", "heif-enc -q 100 -t 32 in.png -o"),
    ] {
        folder.run(&format!("{line} {name}"));
        let frames = corners(&folder, name);
        assert_near(&frames.concat(), &OVER_BLUE, 3, name);
    }
}

#[test]
fn rotation_mirroring_and_cropping_are_applied_once_and_in_order() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i testsrc=s=24x16:d=0.04 in.png");
    for (options, filters, width, height) in [
        ("--irot 1", "transpose=cclock", 16, 24),
        ("--irot 2", "hflip,vflip", 24, 16),
        ("--imir 0", "vflip", 24, 16),
        (
            "--irot 3 --imir 1 --crop 2,4,20,10",
            "crop=20:10:2:4,transpose=clock,hflip",
            10,
            20,
        ),
    ] {
        folder.run(&format!("avifenc -l -s 10 {options} in.png a.avif"));
        let wanted = folder.reference(&format!("-i in.png -vf {filters}"), width, height);
        assert!(folder.play("a.avif", width, height) == wanted, "{options}");
    }
}

#[test]
fn a_grid_is_put_together_with_its_alpha() {
    let folder = Folder::new();
    let picture = RgbaImage::from_fn(192, 128, |x, y| {
        Rgba([x as u8, y as u8, 9, 255 * u8::from(x < 150)])
    });
    picture.save(folder.path("in.png")).unwrap();
    folder.run("avifenc -l -s 10 --grid 3x2 in.png grid.avif");
    assert!(folder.play("grid.avif", 192, 128) == folder.play("in.png", 192, 128));
}

#[test]
fn a_heic_of_odd_size_is_cropped_to_it() {
    let folder = Folder::new();
    image::RgbImage::from_pixel(33, 17, [200, 60, 20].into())
        .save(folder.path("in.png"))
        .unwrap();
    folder.run("heif-enc -q 100 in.png -o a.heic");
    assert_near(
        folder.play("a.heic", 33, 17)[0].pixels(),
        &[[200, 60, 20]; 33 * 17],
        3,
        "HEIC",
    );
}

#[test]
fn a_sequence_has_its_count_its_pace_its_alpha_and_its_orientation() {
    let folder = Folder::new();
    quarters().save(folder.path("in.png")).unwrap();
    folder.run("avifenc -s 10 --min 0 --max 0 --fps 5 --irot 2 in.png in.png in.png clear.avif");
    let upside_down: Vec<_> = OVER_BLUE.into_iter().rev().collect();
    assert_near(
        &corners(&folder, "clear.avif").concat(),
        &upside_down.repeat(3),
        3,
        "alpha",
    );

    folder.ffmpeg("-f lavfi -i testsrc=s=16x16:r=5:d=0.6 -cpu-used 8 opaque.avif");
    for name in ["clear.avif", "opaque.avif"] {
        let source = open(&folder.path(name), &canvas(8, 8)).unwrap();
        assert_eq!(source.frames_hint(), Some(3), "{name}");
        assert_eq!(millis(&drain(source).unwrap()), [200; 3], "{name}");
    }
}

#[test]
fn a_file_cut_at_any_byte_is_damaged() {
    let folder = Folder::new();
    image::RgbImage::new(16, 16)
        .save(folder.path("in.png"))
        .unwrap();
    folder.run("avifenc -s 10 in.png a.avif");
    let whole = folder.read("a.avif");
    for length in 32..whole.len() {
        let message = failure(&folder.write("cut.avif", &whole[..length]));
        assert!(
            message.contains("damaged or cut short"),
            "{length}: {message}"
        );
    }
}

#[test]
fn a_huge_size_and_an_unknown_codec_are_named() {
    let folder = Folder::new();
    image::RgbImage::new(16, 16)
        .save(folder.path("in.png"))
        .unwrap();
    folder.run("avifenc -s 10 in.png a.avif");
    for (kind, offset, patch, cause) in [
        (
            b"ispe",
            8,
            &[0, 0, 0x80, 0, 0, 0, 0x80, 0][..],
            "32768x32768, and the limit",
        ),
        (b"av01", 0, b"vvc1", "heif-convert"),
    ] {
        let mut file = folder.read("a.avif");
        let at = file.windows(4).position(|word| word == kind).unwrap() + offset;
        file[at..at + patch.len()].copy_from_slice(patch);
        let message = failure(&folder.write("odd.avif", file));
        assert!(
            message.contains(cause) && !message.contains("damaged"),
            "{message}"
        );
    }
}
