//! ffmpeg as a child process: pictures on its stdout, their timestamps on its stderr.

use std::{
    io::{self, BufRead, BufReader, Read},
    process::{Child, ChildStdout, Command, Stdio},
};

use image::{DynamicImage, ImageBuffer, RgbaImage};

use super::{description::Description, failure::Failure, input::Input, log::FfmpegLog, plan::Plan};
use crate::{
    source::media::{Problem, limits::VIDEO_MEGAPIXELS},
    toolchain::Tool,
};

/// The outer error is that ffmpeg does not work, and the inner one that it gave up on the clip.
type Outcome<T> = Result<Result<T, Failure>, Problem>;

/// A running ffmpeg, which is killed and reaped on drop.
pub struct Ffmpeg {
    child: Child,
    pictures: BufReader<ChildStdout>,
    log: FfmpegLog,
}

impl Ffmpeg {
    pub fn spawn(input: &Input, plan: &Plan) -> Result<Self, Problem> {
        let mut command = command()?;
        plan.add_input_options(&mut command);
        input.add_to(&mut command)?;
        plan.add_output_options(&mut command, input);
        let mut child = spawn(command.stderr(Stdio::piped()), input)?;
        Ok(Self {
            pictures: BufReader::new(child.stdout.take().expect("stdout is piped")),
            log: FfmpegLog::follow(child.stderr.take().expect("stderr is piped")),
            child,
        })
    }

    /// Waits for the description of the input. There is none if ffmpeg could not open it.
    pub fn description(&self) -> Option<Description> {
        self.log.description()
    }

    /// Waits until a picture comes or ffmpeg ends.
    pub fn has_picture(&mut self) -> Outcome<bool> {
        match self.pictures.fill_buf().map_err(Problem::FfmpegBroken)? {
            [] => self.finish(false),
            _ => Ok(Ok(true)),
        }
    }

    /// The next picture and its time in microseconds, or `None` after the last of a whole clip.
    pub fn read(&mut self) -> Outcome<Option<(DynamicImage, Option<i64>)>> {
        match read_pam(&mut self.pictures) {
            Ok(picture) => {
                let micros = self.log.next_stamp().map_err(Problem::FfmpegBroken)?;
                Ok(Ok(Some((picture, micros))))
            }
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => self.finish(None),
            Err(error) => Err(Problem::FfmpegBroken(error)),
        }
    }

    fn finish<T>(&mut self, if_whole: T) -> Outcome<T> {
        let status = self.child.wait().map_err(Problem::FfmpegBroken)?;
        Ok(self.log.verdict(status).map(|()| if_whole))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // These fail only if it has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// What ffmpeg writes to stdout when it runs to its end with these output options.
pub fn output<'a>(input: &Input, options: impl Iterator<Item = &'a str>) -> Option<Vec<u8>> {
    let mut command = command().ok()?;
    input.add_to(&mut command).ok()?;
    let child = spawn(command.args(options).stderr(Stdio::null()), input).ok()?;
    Some(child.wait_with_output().ok()?.stdout)
}

fn command() -> Result<Command, Problem> {
    let mut command = Tool::Ffmpeg.command().map_err(Problem::NoFfmpeg)?;
    command
        .args("-nostdin -hide_banner -nostats -loglevel level+info".split(' '))
        .args(["-max_pixels", &(VIDEO_MEGAPIXELS * 1_000_000).to_string()])
        .env("AV_LOG_FORCE_NOCOLOR", "1")
        .stdout(Stdio::piped());
    shield_from_ctrl_c(&mut command);
    Ok(command)
}

fn spawn(command: &mut Command, input: &Input) -> Result<Child, Problem> {
    tracing::info!("running {command:?}");
    let mut child = command.spawn().map_err(Problem::FfmpegBroken)?;
    input.feed(&mut child);
    Ok(child)
}

/// Gives the child a process group of its own, so that Ctrl-C reaches only us and we stop it.
/// If we die first, it ends on its broken pipe.
fn shield_from_ctrl_c(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    }
}

/// Reads one Netpbm PAM picture with four channels of 8 or 16 bits.
fn read_pam(input: &mut impl BufRead) -> io::Result<DynamicImage> {
    let (mut width, mut height, mut has_16_bits) = (0, 0, false);
    let mut line = String::new();
    while line != "ENDHDR\n" {
        line.clear();
        if input.by_ref().take(80).read_line(&mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        match line.trim_end().split_once(' ') {
            Some(("WIDTH", value)) => width = value.parse().map_err(io::Error::other)?,
            Some(("HEIGHT", value)) => height = value.parse().map_err(io::Error::other)?,
            Some(("MAXVAL", value)) => has_16_bits = value == "65535",
            _ => {}
        }
    }
    if width == 0 || height == 0 {
        return Err(io::Error::other("it sent a picture with no size"));
    }
    if !has_16_bits {
        let mut picture = RgbaImage::new(width, height);
        input.read_exact(&mut picture)?;
        return Ok(picture.into());
    }
    let mut picture = ImageBuffer::new(width, height);
    let mut bytes = vec![[0; 2]; 4 * width as usize];
    for row in picture.chunks_mut(bytes.len()) {
        input.read_exact(bytes.as_flattened_mut())?;
        for (value, &pair) in row.iter_mut().zip(&bytes) {
            *value = u16::from_be_bytes(pair);
        }
    }
    Ok(DynamicImage::ImageRgba16(picture))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::source::media::{container::Tags, testing::make_clip, video::Size};
    use std::path::Path;

    #[test]
    fn ffmpeg_is_out_of_reach_of_ctrl_c_and_gone_after_drop() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("clip.avi");
        make_clip(&path, "testsrc=s=320x240:d=1", &[]);
        let file = std::fs::File::open(&path).unwrap();
        let input = Input::file(file, Some(&path), &[], Default::default());
        let plan = Plan::first(&Tags::default(), Size::Whole);
        let mut ffmpeg = Ffmpeg::spawn(&input, &plan).unwrap();
        assert!(ffmpeg.has_picture().unwrap().unwrap());
        let id = ffmpeg.child.id().to_string();
        let stat = Path::new("/proc").join(&id).join("stat");
        let process_group = std::fs::read_to_string(&stat)
            .unwrap()
            .split(' ')
            .nth(4)
            .map(String::from);
        assert_eq!(process_group, Some(id));
        drop(ffmpeg);
        assert!(!stat.exists());
    }
}
