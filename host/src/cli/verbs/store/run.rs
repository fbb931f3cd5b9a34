//! `store`: encodes the show, and gives it to image files, boards or the virtual board.

use super::{StoreArgs, report::Report};
use crate::{
    cli::{
        interrupt::{self, CTRL_C},
        options::{Common, check_skipped, first_and_count, media_list, message},
        programming, streaming,
    },
    config::{Part, UsageError},
    link::ShowState,
    output::console::{Progress, note, warn},
    source::{Source, media},
    store::{self, EncodedShow, StoreOptions},
    toolchain::{choice::Choice, flash, flash_image},
    virtual_board::{Setup, VirtualDisplay},
};
use anyhow::{Result, anyhow, ensure};
use chainlight_spec::display::Display;
use serde_json::json;
use std::{
    path::{Path, PathBuf},
    time::Duration,
};

pub fn run(common: &Common, args: &StoreArgs) -> Result<()> {
    check_usage(common, args)?;
    if args.erase {
        return erase(common, args);
    }
    let display = common.display()?;
    if common.sim.is_none() || args.image.is_some() {
        programming::check_safety(&display.board)?;
    }
    let parts = streaming::plan(&display)?;
    let list = media_list(&args.files)?;
    let source = open(args, &list, &display)?;
    let images = (args.image.as_deref()).map(|path| image_paths(path, parts.len()));
    for path in images.iter().flatten() {
        flash_image::create(path)?;
    }
    let choices = match common.sim.is_none() && images.is_none() {
        true => choose(common, args, &display)?,
        false => Vec::new(),
    };

    let show = encode(common, args, source, &parts)?;
    // A show that lacks some of its files is not what was asked for.
    check_skipped(&list).map_err(|error| anyhow!("nothing was stored: {error}"))?;
    let mut report = Report::new(&show);
    if images.is_some() || !choices.is_empty() {
        #[cfg(feature = "sim")]
        super::rehearsal::rehearse(&show, &parts)?;
        let bitstream = programming::bitstream(&display.board, &args.build)?;
        let bitstream = flash_image::read_bitstream(&bitstream)?;
        for (path, board) in images.iter().flatten().zip(&show.boards) {
            flash_image::create(path)?.commit_with(&board.image(&bitstream))?;
            report.add("images", path.display(), "Wrote");
        }
        for (choice, board) in choices.iter().zip(show.boards.iter().cycle()) {
            let port = program(common, choice, &board.image(&bitstream), &display)?;
            report.add(
                "ports",
                port,
                "Programmed and verified the bitstream and the show on",
            );
        }
    }
    if common.sim.is_some() {
        simulate(common, args, &show, &parts, &mut report)?;
    }
    common.print(&report.value, report.text)
}

fn check_usage(common: &Common, args: &StoreArgs) -> Result<()> {
    args.playback.board.check(common)?;
    ensure!(
        common.sim.is_none() || args.programmer.device.is_empty(),
        UsageError("--device names a real board; leave it out, or leave out --sim".into())
    );
    ensure!(
        args.image.is_none() || (common.port.is_empty() && common.serial.is_empty()),
        UsageError("--image programs no board; leave out --port and --serial, or --image".into())
    );
    ensure!(
        args.text.as_deref() != Some("-"),
        UsageError(
            "store takes the text itself, and not stdin; write --text \"$(cat FILE)\"".into()
        )
    );
    Ok(args.media.check_pipe(&args.files, false)?)
}

/// The boards to program. One show may go to any number of them, but a wall needs one for each share.
fn choose(common: &Common, args: &StoreArgs, display: &Display) -> Result<Vec<Choice>> {
    let (choices, boards) = (
        args.programmer.choose(common, display)?,
        display.maps().count(),
    );
    ensure!(
        boards == 1 || choices.len() == boards,
        UsageError(format!(
            "this wall has {boards} boards; name them all in their order, or choose one with --board"
        ))
    );
    Ok(choices)
}

fn open(args: &StoreArgs, list: &media::List, display: &Display) -> Result<Box<dyn Source>> {
    let (media, canvas) = (&args.media, &display.map);
    Ok(match &args.text {
        Some(text) => {
            let style = args.style.style(media.background, display)?;
            Box::new(message(text, &style, canvas)?)
        }
        None => list.open(&media.settings(canvas), media.seconds)?,
    })
}

fn encode(
    common: &Common,
    args: &StoreArgs,
    source: Box<dyn Source>,
    parts: &[Part],
) -> Result<EncodedShow> {
    let last_part = |path: &Path| PathBuf::from(path.file_name().unwrap_or(path.as_os_str()));
    let names = args.files.iter().map(|path| media::name_of(path));
    let names: Vec<_> = names.map(last_part).collect();
    let name = (args.text.clone()).or(first_and_count(&names));
    let playback = &args.playback;
    let options = StoreOptions {
        pace: playback.fps.unwrap_or_default(),
        frames: playback.frames.filter(|_| common.sim.is_none()),
        tolerance: playback.quality.tolerance,
        ..StoreOptions::default()
    };
    let total = source.frames_hint().into_iter().chain(options.frames).min();
    let mut progress = Progress::new("Encoding");
    let mut report = |frame| progress.count("Encoding frame", frame, total);
    let show = store::encode(
        source,
        &name.unwrap_or_default(),
        parts,
        options,
        &mut report,
    )?;
    drop(progress);
    if show.dropped > 0 {
        note(format_args!(
            "{} frames are left out, since the board could not read them in time. {}",
            show.dropped,
            match show.tolerance_would_help {
                true => "With --tolerance 2 they are smaller, and are read faster.",
                false => "A lower --fps keeps them all, and plays them more slowly.",
            }
        ));
    }
    Ok(show)
}

/// A path for each of `boards`.
fn image_paths(path: &Path, boards: usize) -> Vec<PathBuf> {
    let numbered = |board| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{board}"));
        name.extend(
            path.extension()
                .iter()
                .flat_map(|&ending| [".".as_ref(), ending]),
        );
        path.with_file_name(name)
    };
    match boards {
        1 => vec![path.into()],
        _ => (0..boards).map(numbered).collect(),
    }
}

/// Programs one board with `image`, and gives its port.
fn program(common: &Common, choice: &Choice, image: &[u8], display: &Display) -> Result<String> {
    // Ctrl-C then ends only iceprog, so the file is removed and the error says what to do.
    interrupt::catch();
    let file = flash_image::temporary(image)?;
    let answer = programming::program(common, choice, (&file, "the show"), &display.board)?;
    let port = answer.port;
    match answer.show {
        Some(show) if show.state == ShowState::Playing && !show.damaged => {}
        Some(show) => warn(format_args!(
            "the flash is verified, but {port} reports this of its stored show: {show}"
        )),
        None => {}
    }
    Ok(port)
}

/// Starts virtual boards with `show` in their flash, and with no host.
fn simulate(
    common: &Common,
    args: &StoreArgs,
    show: &EncodedShow,
    parts: &[Part],
    report: &mut Report,
) -> Result<()> {
    let setup = Setup {
        flash: show.images(),
        ..args.playback.board.setup(common)
    };
    let display = VirtualDisplay::start(&setup, parts, CTRL_C)?;
    let frames = (args.playback.frames).unwrap_or(show.boards[0].header.frames.into());
    let swaps = show.swaps_for(frames);
    let mut progress = (!display.draws_in_terminal()).then(|| Progress::new("Playing"));
    let first = display.play_stored(&swaps, show.time_of(frames), &mut |swap| {
        (progress.iter_mut()).for_each(|progress| progress.count("Frame", swap, Some(swaps[0])))
    })?;
    let is_cancelled = CTRL_C.now();
    let end = first
        .filter(|_| !is_cancelled)
        .map(|first| first.saturating_add(show.time_of(frames)));
    display.finish(end.unwrap_or_default())?;
    if let Some(first) = first {
        report.add_first_frame(first);
    }
    Ok(())
}

fn erase(common: &Common, args: &StoreArgs) -> Result<()> {
    let display = common.display_or_demo()?;
    if common.sim.is_some() {
        let setup = args.playback.board.setup(common);
        VirtualDisplay::start(&setup, &Part::plain(&display), CTRL_C)?.finish(Duration::ZERO)?;
    } else {
        programming::check_safety(&display.board)?;
        for Choice { device, .. } in args.programmer.choose(common, &display)? {
            let _progress = Progress::new(&format!("Erasing the show on {device}"));
            flash::erase_show(&device)?;
        }
    }
    common.print(&json!({"erased": true}), "The stored show is removed.")
}
