#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: clustercert::Allocator = clustercert::Allocator;

fn main() -> std::process::ExitCode {
    clustercert::command_line()
}
