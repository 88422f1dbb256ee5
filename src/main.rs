#[cfg(target_os = "linux")]
mod allocator;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    allocator::PRINTS_JSON
        .store(std::env::args_os().any(|word| word == "--json"), std::sync::atomic::Ordering::Relaxed);
    clustercert::command_line()
}
