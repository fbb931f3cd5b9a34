use std::fs;

use crate::{
    frame::{Frame, Scaling},
    source::media::{
        MediaSettings, open,
        testing::{canvas, cut_in_half, drain, failure, make_clip, millis, play, play_from},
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

/// ffmpeg's option for this differs between versions, so this patches the track header's matrix.
pub fn turn_clockwise(mp4: &std::path::Path) {
    let mut bytes = fs::read(mp4).unwrap();
    let matrix = bytes.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    let quarter_turn = [0, 0x10000, 0, -0x10000, 0].map(i32::to_be_bytes);
    bytes[matrix..matrix + 20].copy_from_slice(quarter_turn.as_flattened());
    fs::write(mp4, bytes).unwrap();
}

#[test]
fn rotation_metadata_is_applied() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("phone.mp4");
    let left_half = "color=white:s=32x32:d=0.04,pad=64:32";
    make_clip(&path, left_half, &["-c:v", "mpeg4"]);
    turn_clockwise(&path);
    let frame = &play(&path, 16, 16)[0].frame;
    let lit = [(4, 1), (11, 6), (2, 1), (8, 10)].map(|(x, y)| frame.get(x, y)[0] > 128);
    assert_eq!(lit, [true, true, false, false]);
}

#[test]
fn a_circle_stays_round_through_odd_sizes_wide_pixels_and_rotation() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("circle.mp4");
    for (width, aspect, turned) in [(99, 1, false), (49, 2, false), (49, 2, true)] {
        let graph = format!(
            "nullsrc=s={width}x65:d=0.04,setsar={aspect},format=yuv420p,\
             geq=lum='16+219*lt(hypot((X+0.5-W/2)*{aspect},Y+0.5-H/2),24.6)':cb=128:cr=128"
        );
        make_clip(&path, &graph, &["-c:v", "mpeg4", "-q:v", "1"]);
        if turned {
            turn_clockwise(&path);
        }
        let frame = &play(&path, 32, 32)[0].frame;
        for (index, pixel) in frame.pixels().iter().enumerate() {
            let radius = ((index % 32) as f64 - 15.5).hypot((index / 32) as f64 - 15.5);
            let on_the_edge = (radius - 8.0).abs() < 1.2;
            assert!(
                on_the_edge || (pixel[0] > 128) == (radius < 8.0),
                "{width}, {turned}: {index}"
            );
        }
    }
}

#[test]
fn the_colour_matrix_and_range_are_honoured() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("clip.mkv");
    // (200, 50, 100), worked out from the equations of BT.709 and BT.601.
    for (matrix, range, yuv) in [
        ("bt709", "tv", "lum=89:cb=135:cr=192"),
        ("bt709", "pc", "lum=86:cb=136:cr=201"),
        ("smpte170m", "tv", "lum=102:cb=128:cr=190"),
        ("smpte170m", "pc", "lum=101:cb=128:cr=199"),
    ] {
        let graph = format!(
            "nullsrc=s=8x8:d=0.04,format=yuv420p,geq={yuv},setparams=range={range}:colorspace={matrix}"
        );
        let tags = ["-colorspace", matrix, "-color_range", range];
        make_clip(&path, &graph, &[LOSSLESS, &tags].concat());
        let shown = play(&path, 1, 1)[0].frame.get(0, 0);
        let near = shown
            .iter()
            .zip([200, 50, 100])
            .all(|(a, b)| a.abs_diff(b) <= 2);
        assert!(near, "{matrix}, {range}: {shown:?}");
    }
}

#[test]
fn a_start_time_is_exact_between_key_frames() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["clip.mp4", "clip.mkv", "clip.ts"] {
        let path = folder.path().join(name);
        let graph = "nullsrc=s=16x16:r=25:d=12,geq=lum='16+8*mod(N,25)':cb=128:cr=128";
        make_clip(
            &path,
            graph,
            &["-g", "50", "-sc_threshold", "1e9", "-q:v", "1"],
        );
        let whole = play(&path, 3, 1);
        for skipped in [15, 290] {
            let rest = play_from(&path, 40 * skipped as u64).unwrap();
            assert!(
                rest == whole[skipped..],
                "{name}: {} after {skipped}",
                rest.len()
            );
        }
        let message = play_from(&path, 13_000).unwrap_err().to_string();
        assert!(
            message.contains("before the start time"),
            "{name}: {message}"
        );
    }
}

#[test]
fn nearest_mixes_no_colours_even_in_a_large_clip() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("art.mkv");
    let graph = "nullsrc=s=1500x2:d=0.04,format=gray,geq=lum='255*mod(X,2)',\
        scale=1500:1000:flags=neighbor,setsar=1";
    make_clip(&path, graph, LOSSLESS);
    let settings = MediaSettings {
        scaling: Scaling::Nearest,
        ..canvas(33, 22)
    };
    let mut codes = open(&path, &settings)
        .and_then(drain)
        .unwrap()
        .remove(0)
        .frame
        .rgb;
    codes.sort();
    codes.dedup();
    assert_eq!(codes, [0, 255]);
}

#[test]
fn a_size_past_the_limit_is_refused_from_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.y4m");
    for side in [12_800, 64_000] {
        fs::write(
            &path,
            format!("YUV4MPEG2 W{side} H{side} F25:1 C420\nFRAME\n"),
        )
        .unwrap();
        let message = failure(&path);
        assert!(
            message.contains(&format!("{side}x{side}, and the limit is 140")),
            "{message}"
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
        ("clip.avi", LOSSLESS, "cut short"),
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
