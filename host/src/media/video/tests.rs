use std::fs;

use crate::{
    frame::Frame,
    media::{
        open,
        testing::{canvas, cut_in_half, drain, failure, make_clip, millis, play},
    },
};

const LOSSLESS: &[&str] = &["-c:v", "ffv1"];

/// The width and height of the lit part of a frame, through its middle.
fn lit_size(frame: &Frame) -> (usize, usize) {
    let lit = |x, y| frame.get(x, y)[0] > 128;
    (
        (0..frame.width)
            .filter(|&x| lit(x, frame.height / 2))
            .count(),
        (0..frame.height)
            .filter(|&y| lit(frame.width / 2, y))
            .count(),
    )
}

#[test]
fn a_clip_keeps_every_frame_and_its_pace() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("clip.mp4");
    make_clip(&path, "testsrc=s=64x48:r=20:d=0.5", &["-c:v", "mpeg4"]);
    let source = open(&path, &canvas(8, 8)).unwrap();
    assert_eq!(source.frames_hint(), Some(10));
    assert_eq!(millis(&drain(source).unwrap()), [50; 10]);
}

#[test]
fn a_variable_frame_rate_and_a_late_start_are_followed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("clip.mkv");
    make_clip(&path, "testsrc=s=16x16:r=10:d=0.4,setpts=50+N*N", LOSSLESS);
    assert_eq!(millis(&play(&path, 8, 8)), [100, 300, 500, 500]);
}

#[test]
fn a_lossless_clip_of_canvas_size_arrives_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("clip.mkv");
    make_clip(
        &path,
        "nullsrc=s=15x7:d=0.08,format=gbrp,geq=r=X*16:g=Y*30:b=N",
        LOSSLESS,
    );
    let expected = Frame::from_fn(15, 7, |x, y| [x as u8 * 16, y as u8 * 30, 1]);
    assert_eq!(play(&path, 15, 7)[1].frame, expected);
}

#[test]
fn shape_survives_wide_pixels_and_early_shrinking() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("clip.mkv");
    for graph in [
        "color=white:s=32x32:d=0.04,setsar=2",
        "color=white:s=2000x1000:d=0.04",
    ] {
        make_clip(&path, graph, LOSSLESS);
        assert_eq!(lit_size(&play(&path, 16, 16)[0].frame), (16, 8), "{graph}");
    }
}

#[test]
fn rotation_metadata_is_applied() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("phone.mp4");
    make_clip(&path, "color=white:s=64x32:d=0.04", &["-c:v", "mpeg4"]);
    // ffmpeg's option for this differs between versions, so patch the track header's matrix.
    let mut bytes = fs::read(&path).unwrap();
    let matrix = bytes.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    let quarter_turn = [0, 0x10000, 0, -0x10000, 0].map(i32::to_be_bytes);
    bytes[matrix..matrix + 20].copy_from_slice(quarter_turn.as_flattened());
    fs::write(&path, bytes).unwrap();
    assert_eq!(lit_size(&play(&path, 16, 16)[0].frame), (8, 16));
}

#[test]
fn the_colour_matrix_and_range_are_honoured() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("clip.mkv");
    // (200, 50, 100) under BT.709, worked out from its equations.
    for (range, yuv) in [
        ("tv", "lum=89:cb=135:cr=192"),
        ("pc", "lum=86:cb=136:cr=201"),
    ] {
        let graph = format!(
            "nullsrc=s=8x8:d=0.04,format=yuv444p,geq={yuv},setparams=range={range}:colorspace=bt709"
        );
        let tags = ["-colorspace", "bt709", "-color_range", range];
        make_clip(&path, &graph, &[LOSSLESS, &tags].concat());
        let shown = play(&path, 1, 1)[0].frame.get(0, 0);
        assert!(
            shown
                .iter()
                .zip([200, 50, 100])
                .all(|(a, b)| a.abs_diff(b) <= 2),
            "{range}: {shown:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn odd_names_are_only_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("-pipe:0 café's 100%.mkv");
    make_clip(&path, "testsrc=s=16x16:d=0.08", LOSSLESS);
    assert_eq!(play(&path, 8, 8).len(), 2);
}

#[test]
fn a_truncated_clip_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    for (name, options, cause) in [
        ("clip.mkv", LOSSLESS, "cut short"),
        (
            "index-first.mp4",
            &["-c:v", "mpeg4", "-movflags", "faststart"],
            "ffmpeg says",
        ),
        ("index-last.mp4", &["-c:v", "mpeg4"], "moov atom not found"),
    ] {
        let path = folder.path().join(name);
        make_clip(&path, "testsrc=s=64x48:d=2", options);
        cut_in_half(&path);
        let message = failure(&path);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn sound_alone_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tone.wav");
    make_clip(&path, "sine=d=0.1", &[]);
    assert!(failure(&path).contains("no picture or video"));
}
