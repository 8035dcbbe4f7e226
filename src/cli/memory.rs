//! The heap: huge pages for its start, and a reply in place of an abort when the system limits memory, as `ulimit -v` and Why3 do.

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::c_void;
use std::io::Write;

use libmimalloc_sys as mimalloc;

use super::status::Status;

/// The memory limit, in megabytes, under which a check gives up before the address space runs out.
///
/// Address space is taken faster than resident memory: a vector that grows holds its old room and
/// twice as much again.
pub fn limit_for_address_space() -> Option<u64> {
    let space = address_space()?;
    let taken = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
    Some((taken + space / 2) >> 20)
}

#[cfg(unix)]
fn address_space() -> Option<u64> {
    rlimit::Resource::AS.get_soft().ok().filter(|&bytes| bytes != rlimit::INFINITY)
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}

/// Asks for huge pages for the first megabytes of the heap, whose page faults would take a tenth of
/// the time of a small problem. Further on they would waste memory.
#[cfg(target_os = "linux")]
pub fn prefer_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    let block = std::hint::black_box(Box::new(0_u8));
    let start = (&raw const *block).map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    // SAFETY: the advice changes no contents, and where nothing is mapped it is only refused.
    unsafe { libc::madvise(start.cast_mut().cast(), 8 * HUGE_PAGE, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_huge_pages() {}

/// mimalloc, with an error reply as the last resort when it has nothing left.
pub struct Allocator;

fn or_exit(block: *mut c_void) -> *mut u8 {
    if block.is_null() {
        write_unbuffered(b"(error \"out of memory\")\n");
        // The usual exit would wait for standard output, whose buffer may be the block that failed.
        signal_hook::low_level::exit(Status::BadInput as i32);
    }
    block.cast()
}

/// Every reply has been flushed, so this one comes in its place.
#[cfg(unix)]
fn write_unbuffered(reply: &[u8]) {
    use std::os::fd::FromRawFd;
    // SAFETY: standard output is open as long as the process runs, and this file never closes it.
    let mut output = std::mem::ManuallyDrop::new(unsafe { std::fs::File::from_raw_fd(1) });
    output.write_all(reply).ok();
}

#[cfg(not(unix))]
fn write_unbuffered(reply: &[u8]) {
    std::io::stdout().write_all(reply).ok();
}

/// Every block is aligned like this, and the calls that ask for no more are the faster ones.
const WORD: usize = align_of::<usize>();

// SAFETY: each call goes to mimalloc with its arguments, and so with the caller's promises.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(match layout.align() {
            ..=WORD => unsafe { mimalloc::mi_malloc(layout.size()) },
            align => unsafe { mimalloc::mi_malloc_aligned(layout.size(), align) },
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { mimalloc::mi_zalloc_aligned(layout.size(), layout.align()) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(match layout.align() {
            ..=WORD => unsafe { mimalloc::mi_realloc(block.cast(), size) },
            align => unsafe { mimalloc::mi_realloc_aligned(block.cast(), size, align) },
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        unsafe { mimalloc::mi_free(block.cast()) }
    }
}
