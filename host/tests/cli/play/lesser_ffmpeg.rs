//! Builds of ffmpeg that lack something, played by scripts around the real one.

use super::{PLAY, assert_lit, make, shell};
use crate::sandbox::{Outcome, Running, Sandbox};

const FFMPEG: &str = "ffmpeg -v error -f lavfi -i";

/// Plays with an ffmpeg to which each name that contains `lacking` is unknown.
fn play_without(sandbox: &Sandbox, lacking: &str, options: &str) -> Outcome {
    let real = which::which("ffmpeg").unwrap();
    let script = format!(
        r#"for word; do
            shift
            case $word in *{lacking}*) word=${{word%%{lacking}*}}{lacking}_absent${{word#*{lacking}}};; esac
            set -- "$@" "$word"
        done
        exec '{}' "$@""#,
        real.display()
    );
    sandbox.stand_in("ffmpeg", &script);
    shell(
        sandbox,
        &format!("chainlight {PLAY} --out out.png {options}"),
    )
}

#[test]
fn hdr_needs_no_zscale() {
    let sandbox = Sandbox::new();
    make(
        &sandbox,
        &format!(
            "{FFMPEG} color=red:s=8x16:d=0.04,format=gbrpf32le,\
             zscale=tin=linear:pin=bt709:t=smpte2084:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv420p10le \
             -c:v ffv1 -colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 hdr.mkv"
        ),
    );
    let outcome = play_without(&sandbox, "zscale", "hdr.mkv");
    assert!(
        outcome.json()["frames"] == 1 && !outcome.stderr.contains("warning"),
        "{outcome:?}"
    );
    assert_lit(&sandbox, [255, 0, 0]);
}

#[test]
fn without_libvpx_a_clear_clip_is_refused() {
    let sandbox = Sandbox::new();
    make(
        &sandbox,
        &format!("{FFMPEG} color=red@0:s=8x16:d=0.08,format=yuva420p clear.webm"),
    );
    for (options, name) in [("clear.webm", "clear.webm"), ("- < clear.webm", "stdin")] {
        play_without(&sandbox, "libvpx", options).assert_refused(1, &[name, "has no libvpx"]);
    }
}

#[test]
fn without_yadif_only_an_interlaced_clip_is_refused() {
    let sandbox = Sandbox::new();
    make(
        &sandbox,
        &format!(
            "{FFMPEG} color=red:s=16x32:d=0.08 plain.mp4 -vf setfield=tff -flags +ildct fields.mp4"
        ),
    );
    assert_eq!(
        play_without(&sandbox, "yadif", "plain.mp4").json()["frames"],
        2
    );
    play_without(&sandbox, "yadif", "fields.mp4").assert_refused(1, &["has no yadif"]);
}

#[test]
fn without_an_hevc_decoder_heic_is_named_with_a_way_to_convert_it() {
    let sandbox = Sandbox::new();
    let red = image::RgbImage::from_pixel(8, 16, [255, 0, 0].into());
    red.save(sandbox.path("red.png")).unwrap();
    make(&sandbox, "heif-enc red.png -o red.heic");
    // What ffmpeg 5 and ffmpeg 7 say of a codec that they were built without.
    for words in [
        "Decoder (codec hevc) not found for input stream #0:0",
        "Decoding requested, but no decoder found for: hevc",
    ] {
        sandbox.stand_in("ffmpeg", &format!("echo '[error] {words}' >&2; exit 1"));
        shell(&sandbox, &format!("chainlight {PLAY} red.heic")).assert_refused(
            1,
            &["HEIC is not supported", "heif-convert FILE picture.png"],
        );
    }
    make(&sandbox, "heif-convert red.heic picture.png");
    sandbox
        .run(&format!("{PLAY} picture.png --out out.png"))
        .text();
    assert_lit(&sandbox, [255, 0, 0]);
}

#[test]
fn without_a_working_ffprobe_a_clip_is_refused() {
    let sandbox = Sandbox::new();
    make(&sandbox, &format!("{FFMPEG} color=s=8x16:d=0.08 a.mp4"));
    let line = format!("{PLAY} a.mp4");
    let real = which::which("ffmpeg").unwrap();
    std::os::unix::fs::symlink(real, sandbox.path("ffmpeg")).unwrap();
    let mut alone = sandbox.command(&line);
    Running::start(alone.env("PATH", sandbox.path("")))
        .finish()
        .assert_refused(1, &["ffprobe is needed", "install ffmpeg"]);
    sandbox.stand_in("ffprobe", "exit 1");
    shell(&sandbox, &format!("chainlight {line}")).assert_refused(1, &["`ffprobe FILE`"]);
}
