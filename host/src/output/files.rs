//! Atomic file writes, and stamps that show when a file has changed.

use std::{
    fs,
    io::{self, BufWriter, ErrorKind, Read, Write},
    path::{Path, PathBuf},
    time::SystemTime,
};

use super::inputs::{self, IsInput};
use tempfile::NamedTempFile;

const TEMPORARY_SUFFIX: &str = ".tmp";

/// A file that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}; {}", .path.display(), advice(.cause))]
pub struct WriteError {
    pub path: PathBuf,
    #[source]
    pub cause: io::Error,
}

impl WriteError {
    pub fn new(path: &Path, cause: io::Error) -> Self {
        Self {
            path: path.to_owned(),
            cause,
        }
    }
}

fn advice(cause: &io::Error) -> &'static str {
    match cause.kind() {
        _ if IsInput::is_cause_of(cause) => "give the output a file of its own",
        ErrorKind::NotFound | ErrorKind::NotADirectory => "create its folder first",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "choose a folder that you have permission to write to"
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space",
        _ => "choose another path",
    }
}

/// The first `most` bytes of the file at `path`, or all of a shorter one.
pub fn read_head(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// When a file was last written, and its length. `None` for a file that is not there.
fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// A path, and its file's stamp when this was made.
#[derive(Clone)]
pub struct Stamped {
    pub path: PathBuf,
    pub stamp: Option<(SystemTime, u64)>,
}

impl Stamped {
    pub fn now(path: PathBuf) -> Self {
        let stamp = stamp(&path);
        Self { path, stamp }
    }

    pub fn is_outdated(&self) -> bool {
        stamp(&self.path) != self.stamp
    }
}

/// Replaces the file at `path` with `bytes`, in one step.
#[cfg(feature = "gateware")]
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
    AtomicFile::create(path)?.commit_with(bytes.as_ref())
}

/// Removes an earlier output, if it is there.
#[cfg(feature = "gateware")]
pub fn remove(path: &Path) -> Result<(), WriteError> {
    match inputs::check(path).and_then(|()| fs::remove_file(path)) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(WriteError::new(path, cause)),
        _ => Ok(()),
    }
}

/// Removes the temporary files that writers of `path` left when they were killed or lost their power.
/// A write of `path` that is under way then fails. Those of other files are not touched.
pub fn remove_leftovers(path: &Path) {
    let target = follow_links(path);
    let prefix = temporary_prefix(&target);
    for entry in fs::read_dir(folder_of(&target))
        .into_iter()
        .flatten()
        .flatten()
    {
        let name = entry.file_name();
        let name = name.to_string_lossy();
        if name.starts_with(&prefix) && name.ends_with(TEMPORARY_SUFFIX) {
            // One that stays does no harm, and the next call tries again.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Renames `path` to `path.LABEL-1`, or to the first higher number that is free, and gives that path.
pub fn set_aside(path: &Path, label: &str) -> io::Result<PathBuf> {
    let mut number = 1u64;
    loop {
        let mut aside = path.as_os_str().to_owned();
        aside.push(format!(".{label}-{number}"));
        // A rename would replace whatever has the name, so the name is claimed first.
        match fs::File::create_new(&aside).map(drop) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => number += 1,
            claimed => {
                claimed?;
                fs::rename(path, &aside).inspect_err(|_| drop(fs::remove_file(&aside)))?;
                return sync_folder_of(path).map(|()| aside.into());
            }
        }
    }
}

/// A buffered writer whose bytes take the place of a file on [`commit`](Self::commit).
///
/// Until then they are in a temporary file beside it, which dropping the writer removes.
#[derive(Debug)]
pub struct AtomicFile {
    temporary: BufWriter<NamedTempFile>,
    path: PathBuf,
    /// `path` with symbolic links followed, so that a link stays a link.
    target: PathBuf,
}

impl AtomicFile {
    /// Starts a file. An input, or a path that cannot be written, is refused here, before any work is spent.
    pub fn create(path: &Path) -> Result<Self, WriteError> {
        inputs::check(path).map_err(|cause| WriteError::new(path, cause))?;
        Self::update(path, false)
    }

    /// As [`create`](Self::create), for an output whose name may end in anything. A pattern such as `*.jpg`
    /// after its option would give it the name of a photograph, so it replaces only a file of its own `kind`.
    /// `is_kind` tells that from the first `head_bytes`.
    #[cfg(feature = "gateware")]
    pub fn create_of_kind(
        path: &Path,
        kind: &str,
        head_bytes: usize,
        is_kind: fn(&[u8]) -> bool,
    ) -> Result<Self, WriteError> {
        let file = Self::create(path)?;
        let cause = match read_head(path, head_bytes as u64) {
            Ok(head) if head.is_empty() || is_kind(&head) => return Ok(file),
            Ok(_) => io::Error::other(format!("it exists, and is not {kind}")),
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(file),
            Err(cause) => cause,
        };
        Err(WriteError::new(path, cause))
    }

    /// Starts the next version of a file that the caller has read, and whose content it carries over. On
    /// Unix, only its owner can read one that `is_secret`.
    pub fn update(path: &Path, is_secret: bool) -> Result<Self, WriteError> {
        let target = follow_links(path);
        let temporary =
            temporary_beside(&target, is_secret).map_err(|cause| WriteError::new(path, cause))?;
        Ok(Self {
            temporary: BufWriter::new(temporary),
            path: path.to_owned(),
            target,
        })
    }

    /// The path given to [`create`](Self::create).
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes the last bytes, and commits.
    pub fn commit_with(mut self, bytes: &[u8]) -> Result<(), WriteError> {
        (self.write_all(bytes)).map_err(|cause| WriteError::new(&self.path, cause))?;
        self.commit()
    }

    /// Puts everything written so far in place. A power cut leaves the old file or the new one, and after
    /// this returns, the new one.
    pub fn commit(self) -> Result<(), WriteError> {
        let fail = |cause| WriteError::new(&self.path, cause);
        let temporary = self
            .temporary
            .into_inner()
            .map_err(|e| fail(e.into_error()))?;
        temporary.as_file().sync_all().map_err(fail)?;
        temporary.persist(&self.target).map_err(|e| fail(e.error))?;
        sync_folder_of(&self.target).map_err(fail)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.flush()
    }
}

fn follow_links(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    folder.unwrap_or(Path::new("."))
}

/// Puts a rename on the disk. Windows cannot open a folder as a file, and some file systems cannot sync one.
fn sync_folder_of(path: &Path) -> io::Result<()> {
    let Ok(folder) = fs::File::open(folder_of(path)) else {
        return Ok(());
    };
    folder.sync_all().or_else(|cause| match cause.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::PermissionDenied => Ok(()),
        _ => Err(cause),
    })
}

/// It tells whose temporary file this is. The name itself could make it too long.
fn temporary_prefix(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default();
    format!(
        ".chainlight-{:08x}-",
        crc32fast::hash(name.as_encoded_bytes())
    )
}

fn temporary_beside(target: &Path, is_secret: bool) -> io::Result<NamedTempFile> {
    let existing = fs::metadata(target).ok();
    match &existing {
        Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        // A rename would put a plain file in the place of a device or a pipe.
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        _ => {}
    }
    let (mut builder, prefix) = (tempfile::Builder::new(), temporary_prefix(target));
    builder.prefix(&prefix).suffix(TEMPORARY_SUFFIX);
    // `tempfile` lets only the owner read a file that it opens.
    if is_secret {
        return builder.tempfile_in(folder_of(target));
    }
    let temporary = builder.make_in(folder_of(target), |path| fs::File::create_new(path))?;
    if let Some(old) = existing {
        // Best effort: some file systems have no permissions to keep.
        let _ = temporary.as_file().set_permissions(old.permissions());
    }
    Ok(temporary)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_stays_until_commit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("top.v");
        write(&path, "old").unwrap();
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"new").unwrap();
        file.flush().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        file.commit().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn an_abandoned_file_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = AtomicFile::create(&folder.path().join("top.v")).unwrap();
        file.write_all(b"half").unwrap();
        drop(file);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }

    #[test]
    fn only_the_leftovers_of_the_named_file_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, other] = ["state", "state2"].map(|name| folder.path().join(name));
        write(&ours, "old").unwrap();
        for _ in 0..3 {
            std::mem::forget(AtomicFile::create(&ours).unwrap());
        }
        let under_way = AtomicFile::create(&other).unwrap();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 5);
        remove_leftovers(&ours);
        under_way.commit().unwrap();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
        assert_eq!(fs::read(ours).unwrap(), b"old");
    }

    #[test]
    fn a_bad_path_is_refused_at_creation() {
        let folder = tempfile::tempdir().unwrap();
        let refusal = |path: &Path| AtomicFile::create(path).unwrap_err().to_string();
        assert!(refusal(folder.path()).contains("it is a folder"));
        let missing = refusal(&folder.path().join("absent/top.v"));
        assert!(
            missing.contains("top.v") && missing.contains("create its folder"),
            "{missing}"
        );
    }

    #[test]
    fn a_new_file_has_ordinary_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, plain] = ["ours", "plain"].map(|name| folder.path().join(name));
        write(&ours, "").unwrap();
        fs::write(&plain, "").unwrap();
        let permissions = |path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(ours), permissions(plain));
    }

    #[cfg(unix)]
    #[test]
    fn a_symbolic_link_is_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let [link, target] = ["link", "target"].map(|name| folder.path().join(name));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(target).unwrap(), b"new");
    }
}
