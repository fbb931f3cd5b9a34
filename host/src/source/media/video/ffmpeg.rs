//! ffmpeg as a child process: upright pictures on its stdout, their timestamps on its stderr.

use std::{
    io::{self, BufRead, BufReader, Read},
    path::Path,
    process::{Child, ChildStdout, Command, Stdio},
};

use super::{
    input::Input,
    log::{FfmpegLog, STAMP_FILTERS},
};
use crate::{
    frame::Scaling,
    source::media::{Problem, Settings, limits::VIDEO_MEGAPIXELS},
    toolchain::Tool,
};

/// A decoded picture with square pixels.
pub struct DecodedFrame<'a> {
    pub rgba: &'a [u8],
    pub width: usize,
    pub micros: Option<i64>,
}

/// A running ffmpeg, which is killed and reaped on drop.
pub struct Ffmpeg {
    child: Child,
    pictures: BufReader<ChildStdout>,
    log: FfmpegLog,
    rgba: Vec<u8>,
}

impl Ffmpeg {
    /// Starts decoding, and waits for the first picture or for failure.
    pub fn start(path: &Path, settings: &Settings) -> Result<Self, Problem> {
        match Self::start_with(path, settings, "-fps_mode") {
            // The option's name before ffmpeg 5.1.
            Err(Problem::Ffmpeg(said)) if said.contains("option 'fps_mode'") => {
                Self::start_with(path, settings, "-vsync")
            }
            started => started,
        }
    }

    fn start_with(path: &Path, settings: &Settings, sync_option: &str) -> Result<Self, Problem> {
        let input = Input::new(path, settings.start)?;
        let mut command = Tool::Ffmpeg.command().map_err(Problem::NoFfmpeg)?;
        command.args(input.seek_options());
        command
            .args([
                "-nostdin",
                "-hide_banner",
                "-nostats",
                "-loglevel",
                "level+info",
            ])
            .args([
                "-protocol_whitelist",
                "file",
                "-max_pixels",
                &(VIDEO_MEGAPIXELS * 1_000_000).to_string(),
                "-i",
            ])
            .arg(&input.name)
            // Capital V passes over cover art.
            .args(["-map", "0:V:0", sync_option, "passthrough", "-vf"])
            .arg(format!(
                "{}{},format=rgba,{STAMP_FILTERS}",
                input.trim_filter(),
                scale_filter(settings)
            ))
            // More encoder threads would only hold more pictures in memory.
            .args(["-c:v", "pam", "-threads", "1", "-f", "image2pipe", "pipe:1"])
            .env("AV_LOG_FORCE_NOCOLOR", "1")
            .stdin(input.stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        shield_from_ctrl_c(&mut command);

        tracing::info!("running {command:?}");
        let mut child = command.spawn().map_err(Problem::FfmpegBroken)?;
        let mut ffmpeg = Self {
            pictures: BufReader::new(child.stdout.take().expect("stdout is piped")),
            log: FfmpegLog::follow(
                child.stderr.take().expect("stderr is piped"),
                settings.start,
            ),
            child,
            rgba: Vec::new(),
        };
        if ffmpeg
            .pictures
            .fill_buf()
            .map_err(Problem::FfmpegBroken)?
            .is_empty()
        {
            ffmpeg.finish()?;
            return Err(if settings.start.is_zero() {
                Problem::NoVideo
            } else {
                Problem::EndsBefore(settings.start)
            });
        }
        Ok(ffmpeg)
    }

    /// The next picture, or `None` after the last of a whole file.
    pub fn read(&mut self) -> Result<Option<DecodedFrame<'_>>, Problem> {
        match read_pam(&mut self.pictures, &mut self.rgba) {
            Ok(width) => {
                let micros = self.log.next_stamp().map_err(Problem::FfmpegBroken)?;
                Ok(Some(DecodedFrame {
                    rgba: &self.rgba,
                    width,
                    micros,
                }))
            }
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.finish().map(|()| None)
            }
            Err(error) => Err(Problem::FfmpegBroken(error)),
        }
    }

    pub fn frames_hint(&self) -> Option<u64> {
        self.log.frames_hint()
    }

    fn finish(&mut self) -> Result<(), Problem> {
        let status = self.child.wait().map_err(Problem::FfmpegBroken)?;
        self.log.verdict(status)
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // These fail only if it has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Makes pixels square, and converts to RGB by the clip's own colour matrix and range.
///
/// ffmpeg does not scale in linear light, so it only shrinks a clip as far as a megapixel or four
/// times the canvas, whichever is more. That bounds our time and memory for 4K and beyond.
fn scale_filter(settings: &Settings) -> String {
    let (width, height) = (4 * settings.canvas.width, 4 * settings.canvas.height);
    let method = match settings.scaling {
        Scaling::Smooth => "bilinear",
        Scaling::Nearest => "neighbor",
    };
    let zoom = format!("min(1,max(sqrt(1e6/(iw*sar*ih)),max({width}/(iw*sar),{height}/ih)))");
    format!(
        "scale=w='max(1,round(iw*sar*{zoom}))':h='max(1,round(ih*{zoom}))'\
         :flags={method}+accurate_rnd+full_chroma_int"
    )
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

/// Reads one Netpbm PAM picture with four channels into `rgba`, and returns its width.
fn read_pam(input: &mut impl BufRead, rgba: &mut Vec<u8>) -> io::Result<usize> {
    let (mut width, mut height) = (0, 0);
    let mut line = String::new();
    while line != "ENDHDR\n" {
        line.clear();
        if input.by_ref().take(80).read_line(&mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        match line.trim_end().split_once(' ') {
            Some(("WIDTH", value)) => width = value.parse().map_err(io::Error::other)?,
            Some(("HEIGHT", value)) => height = value.parse().map_err(io::Error::other)?,
            _ => {}
        }
    }
    if width == 0 || height == 0 {
        return Err(io::Error::other("it sent a picture with no size"));
    }
    rgba.resize(width * height * 4, 0);
    input.read_exact(rgba)?;
    Ok(width)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::source::media::testing::{canvas, make_clip};

    #[test]
    fn ffmpeg_is_out_of_reach_of_ctrl_c_and_gone_after_drop() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("clip.avi");
        make_clip(&path, "testsrc=s=320x240:d=1", &[]);
        let ffmpeg = Ffmpeg::start(&path, &canvas(8, 8)).unwrap();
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
