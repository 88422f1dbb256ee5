//! The program's allocator: the system's, with a request for huge pages under large blocks.
//!
//! The solver and the checker reach all over arrays of many megabytes. With small pages, address
//! translation and page faults take a large share of their time.

use std::alloc::{GlobalAlloc, Layout, System};

const PAGE: usize = 1 << 12;
const LARGE: usize = 1 << 22;

pub struct HugePages;

fn advise(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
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
unsafe impl GlobalAlloc for HugePages {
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
