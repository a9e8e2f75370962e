fn main() -> std::process::ExitCode {
    tonnage::main()
}
