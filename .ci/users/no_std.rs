//! A user's library with no `std`. It is built and never run.

#![no_std]

use core::alloc::{GlobalAlloc, Layout};

earley::grammar! {
    pub mod lists {
        token Num: u8 = "[0-9]+";
        pub enum Item { Num, List = "[" Item ** "," "]", Neg = "-" Item }
        #[merge(|rivals| rivals[0])]
        pub rule Sum: u8 { Num, a:Sum "+" b:Sum =>? a.checked_add(b).ok_or("overflow") }
    }
}

pub fn is_valid(text: &str) -> bool {
    lists::Item::parse(text).is_ok() || lists::Sum::parse(text).is_ok()
}

struct NoMemory;

// SAFETY: an allocator may refuse every request.
unsafe impl GlobalAlloc for NoMemory {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: NoMemory = NoMemory;

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
