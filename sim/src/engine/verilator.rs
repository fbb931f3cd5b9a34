//! The engine that runs the generated Verilog, compiled to a shared library and cached.

use super::Engine;
use chainlight_spec::{
    layout::{Layout, Pinout},
    protocol::Identity,
    tools::install_advice,
};
use libloading::Library;
use std::{
    ffi::c_void,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::{Mutex, PoisonError},
};

const SOURCES: [(&str, &str); 3] = [
    ("harness.cpp", include_str!("harness.cpp")),
    ("board.v", include_str!("board.v")),
    ("spram.v", include_str!("spram.v")),
];

/// rust-hdl leaves widths to Verilog's rules, and writes each block as one `always`.
const FLAGS: &str = "--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast -Wno-fatal -Wno-lint \
    -Wno-UNOPTFLAT --top-module board -CFLAGS -fPIC -LDFLAGS -shared -MAKEFLAGS OPT_FAST=-O2 \
    -MAKEFLAGS OPT_GLOBAL=-O1 -o board.so board.v top.v spram.v harness.cpp";

/// Most of the gateware's branches go the same way for many clocks, so they beat conditional moves.
/// Only GCC is sure to know these.
const GCC_FLAGS: &str =
    "-fno-if-conversion -fno-if-conversion2 -fno-store-merging -fno-tree-vectorize";

#[derive(Debug, thiserror::Error)]
pub enum EngineError {
    #[error(
        "the Verilator engine needs `{0}`, which is not on PATH: {advice}; or use --sim=rust-hdl",
        advice = install_advice("verilator", std::env::consts::OS)
    )]
    MissingTool(&'static str),
    #[error(
        "cannot use the cache folder {path}: {source}; set CHAINLIGHT_CACHE to a folder that you can write"
    )]
    Cache { path: PathBuf, source: io::Error },
    #[error(
        "Verilator could not build the virtual board; use --sim=rust-hdl meanwhile. It said:\n{0}"
    )]
    Build(String),
    #[error(
        "cannot load {path}: {source}; use --sim=rust-hdl, or set CHAINLIGHT_CACHE to another folder"
    )]
    Load {
        path: PathBuf,
        source: libloading::Error,
    },
}

pub fn check_tools() -> Result<(), EngineError> {
    let mut tools = ["verilator", "make", "c++"].into_iter();
    match tools.find(|tool| which::which(tool).is_err()) {
        Some(tool) => Err(EngineError::MissingTool(tool)),
        None => Ok(()),
    }
}

fn cache_folder() -> PathBuf {
    let platform = || {
        dirs::cache_dir()
            .unwrap_or_else(std::env::temp_dir)
            .join("chainlight")
    };
    std::env::var_os("CHAINLIGHT_CACHE").map_or_else(platform, PathBuf::from)
}

fn write_sources(folder: &Path, verilog: &str) -> io::Result<()> {
    let mut sources = SOURCES.into_iter().chain([("top.v", verilog)]);
    sources.try_for_each(|(name, text)| fs::write(folder.join(name), text))
}

/// Builds in a temporary folder, since make cannot take a path with spaces, and renames the result
/// into place, so that an interrupted build leaves nothing in the cache.
fn build(
    verilog: &str,
    library: &Path,
    cache: impl Fn(io::Error) -> EngineError,
    on_compile: &dyn Fn(),
) -> Result<(), EngineError> {
    check_tools()?;
    on_compile();
    let failed = |error: io::Error| EngineError::Build(error.to_string());
    let work = tempfile::tempdir().map_err(failed)?;
    write_sources(work.path(), verilog).map_err(failed)?;
    let mut verilator = Command::new("verilator");
    verilator
        .args(FLAGS.split_whitespace())
        .current_dir(&work)
        .env_remove("MAKEFLAGS");
    if cfg!(target_os = "linux") {
        verilator.args(["-CFLAGS", GCC_FLAGS]);
    }
    tracing::info!("running {verilator:?}");
    let output = verilator.stdin(Stdio::null()).output().map_err(failed)?;
    if !output.status.success() {
        return Err(EngineError::Build(
            String::from_utf8_lossy(&output.stderr).into_owned(),
        ));
    }
    let partial = library.with_extension("part");
    fs::copy(work.path().join("obj_dir/board.so"), &partial).map_err(&cache)?;
    File::open(&partial)
        .and_then(|file| file.sync_all())
        .map_err(&cache)?;
    fs::rename(partial, library).map_err(cache)
}

/// The compiled board for this Verilog. One process builds it while any others wait.
fn library(verilog: &str, on_compile: &dyn Fn()) -> Result<Library, EngineError> {
    let inputs = format!("{verilog}{SOURCES:?}{FLAGS}{GCC_FLAGS}");
    let key = crc::Crc::<u64>::new(&crc::CRC_64_XZ).checksum(inputs.as_bytes());
    let folder = cache_folder();
    let cache = |source| EngineError::Cache {
        path: folder.clone(),
        source,
    };
    let path = folder.join(format!("board-{}-{key:016x}.so", std::env::consts::ARCH));
    tracing::info!("the compiled board is {}", path.display());
    // SAFETY: the file is our own harness, and loading it runs only Verilator's initialisers.
    let load = || unsafe { Library::new(&path) };
    if let Ok(library) = load() {
        return Ok(library);
    }
    fs::create_dir_all(&folder).map_err(cache)?;
    let lock = File::create(path.with_extension("lock")).map_err(cache)?;
    lock.lock().map_err(cache)?;
    load().or_else(|_| {
        build(verilog, &path, cache, on_compile)?;
        load().map_err(|source| EngineError::Load {
            path: path.clone(),
            source,
        })
    })
}

/// The compiled board for a layout. Generating its Verilog takes longer than a short run, so each is found only
/// once. None is unloaded, since Verilator's thread-local destructors live in it.
fn loaded(
    layout: &Layout,
    core_hz: u32,
    on_compile: &dyn Fn(),
) -> Result<&'static Library, EngineError> {
    static LOADED: Mutex<Vec<((Pinout, Identity), &Library)>> = Mutex::new(Vec::new());
    let all = || LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    let design = (layout.pinout, Identity::new(layout.id, core_hz));
    if let Some(&(_, library)) = all().iter().find(|(other, _)| *other == design) {
        return Ok(library);
    }
    let verilog = chainlight_gateware::ice40::top(layout, core_hz);
    let library = Box::leak(Box::new(library(&verilog, on_compile)?));
    all().push((design, library));
    Ok(library)
}

pub struct Verilated {
    board: *mut c_void,
    tick: unsafe extern "C" fn(*mut c_void, u32) -> u64,
    free: unsafe extern "C" fn(*mut c_void),
}

// SAFETY: each board has a Verilator context of its own, and is used through `&mut self` only.
unsafe impl Send for Verilated {}

impl Verilated {
    pub fn new(layout: &Layout, core_hz: u32, on_compile: &dyn Fn()) -> Result<Self, EngineError> {
        let library = loaded(layout, core_hz, on_compile)?;
        let missing = |source| EngineError::Load {
            path: cache_folder(),
            source,
        };
        // SAFETY: the types are those in `harness.cpp`, whose text is part of the file's name.
        unsafe {
            let new = library
                .get::<unsafe extern "C" fn() -> *mut c_void>(b"chainlight_new")
                .map_err(missing)?;
            Ok(Self {
                tick: *library.get(b"chainlight_tick").map_err(missing)?,
                free: *library.get(b"chainlight_free").map_err(missing)?,
                board: new(),
            })
        }
    }
}

impl Engine for Verilated {
    fn tick(&mut self, inputs: u32) -> u64 {
        // SAFETY: `board` came from `chainlight_new` and lives until `drop`.
        unsafe { (self.tick)(self.board, inputs) }
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: as in `tick`, and it is not used again.
        unsafe { (self.free)(self.board) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wrappers_pass_verilators_lint() {
        let folder = tempfile::tempdir().unwrap();
        let top = chainlight_gateware::ice40::top(&Layout::builtin("hub75").unwrap(), 49_500_000);
        write_sources(folder.path(), &top).unwrap();
        let waiver = "`verilator_config\nlint_off -file \"top.v\"\n";
        fs::write(folder.path().join("generated.vlt"), waiver).unwrap();
        let output = Command::new("verilator")
            .args(
                "--lint-only -Wno-UNOPTFLAT generated.vlt board.v spram.v top.v --top board"
                    .split(' '),
            )
            .current_dir(&folder)
            .output()
            .expect("verilator did not start; `make test` installs it");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{said}");
    }
}
