//! The subcommands. Each file has one, with its arguments, its help and the code that runs it.

pub mod build;
mod check;
mod completions;
mod demo;
mod diag;
mod doctor;
mod emulate;
mod flash;
mod gain;
mod generate;
mod identify;
mod init;
mod man;
mod map;
mod off;
mod pattern;
mod pcf;
mod play;
mod ports;
mod serve;
mod status;
mod store;
mod system_file;
mod text;

use super::options::Common;
use anyhow::Result;

// In the order of `--help`.
#[derive(clap::Subcommand)]
pub enum Verb {
    Demo(demo::DemoArgs),
    Play(play::PlayArgs),
    Text(text::TextArgs),
    Store(store::StoreArgs),
    Serve(serve::ServeArgs),
    Pattern(pattern::PatternArgs),
    Off(off::OffArgs),
    Init(init::InitArgs),
    Identify(identify::IdentifyArgs),
    Check(check::CheckArgs),
    Map(map::MapArgs),
    Pcf(pcf::PcfArgs),
    #[command(subcommand)]
    Diag(diag::DiagVerb),
    Generate(generate::GenerateArgs),
    Build(build::BuildArgs),
    Flash(flash::FlashArgs),
    Doctor(doctor::DoctorArgs),
    Ports(ports::PortsArgs),
    Status(status::StatusArgs),
    Gain(gain::GainArgs),
    Emulate(emulate::EmulateArgs),
    Completions(completions::CompletionsArgs),
    Man(man::ManArgs),
    SystemFile(system_file::SystemFileArgs),
}

impl Verb {
    pub fn run(&self, common: &Common) -> Result<()> {
        match self {
            Self::Demo(args) => demo::run(common, args),
            Self::Play(args) => play::run(common, args),
            Self::Text(args) => text::run(common, args),
            Self::Serve(args) => serve::run(common, args),
            Self::Pattern(args) => pattern::run(common, args),
            Self::Off(args) => off::run(common, args),
            Self::Init(args) => init::run(common, args),
            Self::Identify(args) => identify::run(common, args),
            Self::Check(args) => check::run(common, args),
            Self::Map(_) => map::run(common),
            Self::Pcf(args) => pcf::run(common, args),
            Self::Diag(args) => diag::run(common, args),
            #[cfg(feature = "gateware")]
            Self::Generate(args) => generate::run(common, args),
            #[cfg(feature = "gateware")]
            Self::Build(args) => build::run(common, args),
            #[cfg(feature = "gateware")]
            Self::Flash(args) => flash::run(common, args),
            #[cfg(feature = "gateware")]
            Self::Store(args) => store::run(common, args),
            Self::Doctor(args) => doctor::run(common, args),
            Self::Ports(_) => ports::run(common),
            Self::Status(_) => status::run(common),
            Self::Gain(args) => gain::run(common, args),
            #[cfg(all(feature = "sim", unix))]
            Self::Emulate(args) => emulate::run(common, args),
            Self::Completions(args) => completions::run(args),
            Self::Man(_) => man::run(),
            Self::SystemFile(args) => system_file::run(args),
            #[cfg(not(all(feature = "sim", unix)))]
            _ => anyhow::bail!(
                "this build does not include that subcommand; install chainlight with its default features (`emulate` also needs Linux or macOS)"
            ),
        }
    }
}
