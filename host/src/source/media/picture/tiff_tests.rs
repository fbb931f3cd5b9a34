//! The kinds of TIFF that libtiff and ffmpeg write.

use crate::source::media::{
    pipe::tests::play_bytes,
    testing::{
        Folder, SWATCHES, assert_near, canvas, drain, failure, middles, open_bytes, swatches, tiff,
    },
};

fn folder() -> Folder {
    let folder = Folder::new();
    swatches(&SWATCHES).save(folder.path("plain.tif")).unwrap();
    folder
}

#[test]
fn tiles_planes_and_jpeg_show_their_colours_from_a_file_a_pipe_and_an_upload() {
    let folder = folder();
    for options in [
        "-c lzw -t -w 64 -l 64",
        "-c zip -B -p separate",
        "-c jpeg:r:100 -r 16",
        "-c packbits",
    ] {
        folder.run(&format!("tiffcp {options} plain.tif a.tif"));
        let frame = folder.play("a.tif", 96, 16).remove(0);
        assert_near(&middles(&frame), &SWATCHES, 2, options);
        let uploaded = open_bytes(folder.read("a.tif"), &canvas(96, 16)).and_then(drain);
        for other in [uploaded, play_bytes(folder.read("a.tif"), 96, 16)] {
            assert_eq!(other.unwrap()[0].frame, frame, "{options}");
        }
    }
}

#[test]
fn cmyk_of_16_bits_shows_its_colours() {
    let folder = Folder::new();
    let inks = [55, 225, 225, 0].map(|ink: u16| (ink * 257).to_ne_bytes());
    folder.write("inks", inks.as_flattened());
    folder.run("raw2tiff -w 1 -l 1 -b 4 -d short -p cmyk -c zip -M inks a.tif");
    assert_eq!(folder.play("a.tif", 1, 1)[0].pixels(), [[200, 30, 30]]);
}

#[test]
fn a_palette_and_grey_with_alpha_play_too() {
    let folder = folder();
    folder.ffmpeg("-i plain.tif -vf split[a][b];[a]palettegen[p];[b][p]paletteuse palette.tif");
    assert_eq!(middles(&folder.play("palette.tif", 96, 16)[0]), SWATCHES);
    image::GrayAlphaImage::from_pixel(1, 1, [255, 128].into())
        .save(folder.path("grey.png"))
        .unwrap();
    folder.ffmpeg("-i grey.png grey.tif");
    assert_eq!(folder.play("grey.tif", 1, 1)[0].pixels(), [[128, 128, 255]]);
}

#[test]
fn what_is_not_read_is_named_and_not_called_damaged() {
    let folder = folder();
    for (options, name) in [
        ("-c zstd", "compressed with Zstandard"),
        ("-c lzma", "compressed with LZMA"),
        ("-c jpeg -r 16", "in YCbCr"),
        ("-t -p separate", "tiles in separate planes"),
    ] {
        folder.run(&format!("tiffcp {options} plain.tif a.tif"));
        let message = failure(&folder.path("a.tif"));
        assert!(
            message.contains(name) && message.contains("export it as a PNG"),
            "{message}"
        );
    }
    let thumbnail = tiff(&image::RgbaImage::new(1, 1), &[(254, 1)], &[]);
    assert!(failure(&folder.write("a.nef", thumbnail)).contains("raw photo"));
}
