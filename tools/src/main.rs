fn main() -> std::process::ExitCode {
    couplet::main()
}
