fn main() -> std::process::ExitCode {
    odin::cli::main()
}
