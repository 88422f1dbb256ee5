fn main() -> std::process::ExitCode {
    clustercert::command_line()
}
