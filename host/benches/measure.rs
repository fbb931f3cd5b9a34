fn main() -> std::process::ExitCode {
    chainlight::bench(env!("CARGO_BIN_EXE_chainlight").as_ref())
}
