//! Reads a display file, and the files that it names.

use crate::output::inputs;
use chainlight_spec::{
    correction::Correction,
    decode::decode,
    display::{Display, DisplayError, GivenAt, Problem},
};
use image::{ImageError, ImageReader};
use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Far above any display file or PCF.
const MAX_BYTES: u64 = 16 << 20;

/// For the files that a display file names: room for a map with the most rows, in UTF-16.
const MAX_NAMED_BYTES: u64 = 128 << 20;

const GARBLED: &str = "its name is not UTF-8, so save the display file as UTF-8";

#[derive(Debug, thiserror::Error)]
pub enum DisplayFileError {
    #[error("cannot read the display file {}: {cause}; examples/ has some to start from", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{name}: {error}")]
    Wrong { name: String, error: DisplayError },
    #[error("{name}: line {line}: {habit}")]
    Habit {
        name: String,
        line: usize,
        habit: &'static str,
    },
    #[error("color.correction: in {}, {problem}", path.display())]
    Correction { path: PathBuf, problem: String },
}

fn read(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    inputs::protect(path);
    let file = File::open(path).map_err(|cause| match path.to_str() {
        Some(name) if name.contains(char::REPLACEMENT_CHARACTER) => io::Error::other(GARBLED),
        _ => cause,
    })?;
    let mut bytes = Vec::new();
    // A pipe has no length until it has been read.
    if file.metadata()?.len() > max_bytes
        || file.take(max_bytes + 1).read_to_end(&mut bytes)? as u64 > max_bytes
    {
        return Err(io::Error::other(format!(
            "it is larger than {} MiB",
            max_bytes >> 20
        )));
    }
    Ok(bytes)
}

fn read_text(path: &Path, max_bytes: u64) -> io::Result<String> {
    Ok(decode(&read(path, max_bytes)?)
        .map_err(io::Error::other)?
        .into_owned())
}

impl DisplayFileError {
    /// Makes an error in an override quote the option as the user typed it. `typed` maps a `KEY=VALUE` to
    /// that option, or to `None` if the override did not come from the user.
    pub fn citing(self, typed: impl Fn(&str) -> Option<String>) -> Self {
        let Self::Wrong {
            mut name,
            mut error,
        } = self
        else {
            return self;
        };
        if let GivenAt::Override(setting) = &error.place {
            name.extend(typed(setting).map(|typed| format!(": {typed}")));
            error.place = GivenAt::Absent;
        }
        Self::Wrong { name, error }
    }
}

/// A display, and a warning for each thing in its files that is valid but may be a mistake.
pub struct Loaded {
    pub display: Display,
    pub warnings: Vec<String>,
}

/// The display that `text` describes. Paths in it are relative to `folder`.
pub fn parse(
    name: String,
    text: &str,
    folder: &Path,
    overrides: &[String],
) -> Result<Loaded, DisplayFileError> {
    let files = |name: &str| {
        let text = read_text(&folder.join(name), MAX_NAMED_BYTES);
        text.map(String::into_bytes)
            .map_err(|error| error.to_string())
    };
    let parsed = Display::parse_with_warnings(text, overrides, &files);
    let (mut display, mut warnings) = parsed.map_err(|error| match habit(text, &error) {
        Some((line, habit)) => DisplayFileError::Habit { name, line, habit },
        None => DisplayFileError::Wrong { name, error },
    })?;
    if let Some(file) = &display.color.correction_file {
        let path = folder.join(file);
        let read = correction(&path, display.map.width, display.map.height);
        let correction = read.map_err(|problem| DisplayFileError::Correction { path, problem })?;
        if correction.is_empty() {
            warnings.push(format!(
                "`color.correction` corrects nothing, since {file} has only a header. Add a line for each LED to dim, or remove the key"
            ));
        }
        display.color.correction = Some(correction);
    }
    Ok(Loaded { display, warnings })
}

/// The line and the cause, where a syntax error comes from a common typing habit, such as a decimal comma.
fn habit(text: &str, error: &DisplayError) -> Option<(usize, &'static str)> {
    let (&GivenAt::Line(line), Problem::Syntax(_)) = (&error.place, &*error.problem) else {
        return None;
    };
    let typed = text.lines().nth(line - 1)?.split('#').next()?;
    let value = typed.split_once('=').map_or("", |(_, value)| value.trim());
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let habit = if value
        .split_once(',')
        .is_some_and(|(whole, rest)| is_number(whole) && is_number(rest))
    {
        "a number cannot contain a comma, for decimals or thousands; write it as 3.3 or 1000"
    } else if value.starts_with(['“', '”', '„', '‘', '’']) {
        "it has curly quotes, as a word processor types them; write straight ones (\")"
    } else if value.starts_with('"') && value.contains('\\') {
        "a backslash in double quotes starts an escape; write a path with / or in single quotes"
    } else if typed.contains('\u{a0}') {
        "it has a no-break space, as text from a web page may; type its spaces again"
    } else if !typed.contains(['=', '[', ']', '{', '}', '"']) {
        "it is neither `[section]` nor `key = value`; start a title or a comment with #"
    } else {
        return None;
    };
    Some((line, habit))
}

/// A picture or a CSV file, told apart by content.
fn correction(path: &Path, width: usize, height: usize) -> Result<Correction, String> {
    let bytes = read(path, MAX_NAMED_BYTES)
        .map_err(|error| format!("the file cannot be read ({error}); check the path"))?;
    if image::guess_format(&bytes).is_err() {
        let text = decode(&bytes).map_err(|error| error.to_string())?;
        return Correction::from_csv(&text, width, height).map_err(|error| error.to_string());
    }
    let unreadable = |error: ImageError| format!("{error}; save it again as a PNG");
    let reader = ImageReader::new(io::Cursor::new(&bytes)).with_guessed_format();
    let size = reader
        .map_err(ImageError::from)
        .and_then(ImageReader::into_dimensions);
    // From the header, so that no larger picture is ever decoded.
    let (found_width, found_height) = size.map_err(unreadable)?;
    if (found_width as usize, found_height as usize) != (width, height) {
        return Err(format!(
            "the picture is {found_width}x{found_height}; make it {width}x{height}, the size of the canvas"
        ));
    }
    let picture = image::load_from_memory(&bytes).map_err(unreadable)?;
    Ok(Correction::from_picture(
        width,
        picture.into_rgb8().as_chunks().0,
    ))
}

/// A display file's text, unchecked.
pub fn text(path: &Path) -> Result<String, DisplayFileError> {
    read_text(path, MAX_BYTES).map_err(|cause| DisplayFileError::Read {
        path: path.to_owned(),
        cause,
    })
}

/// `overrides` are `KEY=VALUE`. Paths in the file are relative to it.
pub fn load(path: &Path, overrides: &[String]) -> Result<Loaded, DisplayFileError> {
    let text = text(path)?;
    parse(
        path.display().to_string(),
        &text,
        path.parent().unwrap_or(Path::new("")),
        overrides,
    )
}

/// The built-in display.
pub fn demo(overrides: &[String]) -> Result<Display, DisplayFileError> {
    parse(
        "the built-in display".into(),
        Display::DEMO,
        Path::new(""),
        overrides,
    )
    .map(|loaded| loaded.display)
}
