fn main() -> std::process::ExitCode {
    chainlight::command()
}
