//! The program's allocator: the system's, with a request for huge pages under large blocks.
//!
//! The solver and the checker reach all over arrays of many megabytes. With small pages, address
//! translation and page faults take a large share of their time.
//!
//! Where the system has no more memory, it ends the program with an error and exit code 2, not an abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const PAGE: usize = 1 << 12;
const LARGE: usize = 1 << 22;

/// The system's allocator, with huge pages and a plain ending.
pub struct Allocator;

/// Whether the error is also wanted as JSON.
pub static PRINTS_JSON: AtomicBool = AtomicBool::new(false);

/// Allocates nothing and takes no lock, since any thread may be anywhere.
fn run_out() -> ! {
    const MESSAGE: &[u8] = b"error: out of memory: this input needs more than the process may use\n";
    const JSON: &[u8] = b"{\"error\":\"out of memory: this input needs more than the process may use\"}\n";
    static HAS_RUN_OUT: AtomicBool = AtomicBool::new(false);
    // A second thread waits for the first to end the program.
    while HAS_RUN_OUT.swap(true, Relaxed) {
        std::hint::spin_loop();
    }
    let _ = rustix::io::write(rustix::stdio::stderr(), MESSAGE);
    if PRINTS_JSON.load(Relaxed) {
        let _ = rustix::io::write(rustix::stdio::stdout(), JSON);
    }
    // SAFETY: `_exit` runs no handlers, and so touches no state.
    unsafe { libc::_exit(2) }
}

fn advise(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        run_out();
    }
    if size >= LARGE {
        // Whole pages, lest the kernel split the block's mapping and have to copy it to grow it.
        let before = block.addr() % PAGE;
        // SAFETY: the advice changes no contents, and a refusal changes nothing.
        let _ = unsafe {
            rustix::mm::madvise(
                block.wrapping_sub(before).cast(),
                before + size,
                rustix::mm::Advice::LinuxHugepage,
            )
        };
    }
    block
}

// SAFETY: every request goes to `System` as it came.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advise(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advise(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advise(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
