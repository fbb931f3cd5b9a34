//! The state file on disk: reading it, replacing it in one step, and setting a damaged one aside.

use super::{
    format::{self, FormatError, VERSION},
    lock::Lock,
};
use crate::{
    output::{
        files::{self, AtomicFile, Stamped, WriteError},
        inputs,
    },
    playback::server::settings::PageSettings,
};
use anyhow::{Result, anyhow, bail};
use std::{
    fs,
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

/// Well above the largest upload. No more is read, so a longer file fails its checksum.
const MAX_BYTES: u64 = 64 << 20;

pub struct StateFile {
    /// With symbolic links followed, so that a link stays one when its target is set aside.
    path: PathBuf,
    /// What the file holds for as long as it has this stamp.
    known: Option<(PageSettings, Stamped)>,
    _lock: Lock,
}

impl StateFile {
    /// Also gives what the file holds, unless it is absent or damaged. A path that cannot be written, a
    /// file of a newer version and one that another server has are refused.
    pub fn open(
        named: &Path,
        mut warn: impl FnMut(String),
    ) -> Result<(Self, Option<PageSettings>)> {
        let path = fs::canonicalize(named).unwrap_or_else(|_| named.to_owned());
        let name = named.display();
        let lock = Lock::take(&path).map_err(|cause| WriteError::new(named, cause))?;
        let Some(lock) = lock else {
            bail!(
                "another `chainlight serve` is using the state file {name}; stop it, or give --state a file of its own"
            );
        };
        // This comes before any write, since leftovers may be what fills the disk.
        files::remove_leftovers(named);
        drop(AtomicFile::create(named)?);
        inputs::protect(named);
        let stamp = Stamped::now(path.clone());
        let read = files::read_head(&path, MAX_BYTES);
        let settings = match read.map(|bytes| format::decode(bytes.into())) {
            Ok(Ok(settings)) => Some(settings),
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            Err(cause) => bail!(
                "cannot read the state file {name}: {cause}; check that you have permission to read it, or give --state another path"
            ),
            Ok(Err(FormatError::Newer(version))) => bail!(
                "the state file {name} has version {version}, and this chainlight reads only version {VERSION}; install a newer chainlight, or move the file away"
            ),
            Ok(Err(FormatError::Damaged(reason))) => {
                let problem = format!("the state file {name} is damaged ({reason})");
                let aside = files::set_aside(&path, "damaged").map_err(|cause| {
                    anyhow!("{problem}, and cannot be renamed: {cause}; move it away")
                })?;
                warn(format!(
                    "{problem}, so it has been set aside as {}; set the text or picture and the brightness again",
                    aside.display()
                ));
                None
            }
        };
        let known = settings.clone().map(|settings| (settings, stamp));
        let file = Self {
            path,
            known,
            _lock: lock,
        };
        Ok((file, settings))
    }

    /// Returns once `settings` are on the disk. A file that has them already is left alone.
    pub fn save(&mut self, settings: PageSettings) -> Result<(), WriteError> {
        let is_same = |(known, file): &(_, Stamped)| *known == settings && !file.is_outdated();
        if self.known.as_ref().is_some_and(is_same) {
            return Ok(());
        }
        self.known = None;
        let mut file = AtomicFile::update(&self.path, settings.token.is_some())?;
        format::head(&settings)
            .map_err(io::Error::from)
            .and_then(|head| file.write_all(head.as_bytes()))
            .and_then(|()| file.write_all(settings.picture()))
            .map_err(|cause| WriteError::new(&self.path, cause))?;
        file.commit()?;
        tracing::info!("wrote the state file {}", self.path.display());
        self.known = Some((settings, Stamped::now(self.path.clone())));
        Ok(())
    }
}
