//! The checker and the engine as a WebAssembly module. It takes a request in JSON, and answers in JSON.
//!
//! The page's worker calls [`reserve`], writes the request there, calls [`answer`], and reads the reply at
//! [`reply`]. If the call traps, the reply is the message of the panic, or empty.

mod session;
mod types;

use std::{cell::RefCell, panic};

use session::Session;

thread_local! {
    static SESSION: RefCell<Session> = RefCell::default();
    /// Holds the request, and then the reply.
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

/// Makes room for a request of `length` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.set(vec![0; length]);
    BUFFER.with_borrow_mut(|buffer| buffer.as_mut_ptr())
}

/// Replaces the request with its reply.
#[unsafe(no_mangle)]
pub extern "C" fn answer() {
    panic::set_hook(Box::new(|panic| BUFFER.set(panic.to_string().into_bytes())));
    let request = BUFFER.take();
    BUFFER.set(SESSION.with_borrow_mut(|session| session.answer(&request)));
}

/// Where the reply starts.
#[unsafe(no_mangle)]
pub extern "C" fn reply() -> *const u8 {
    BUFFER.with_borrow(|buffer| buffer.as_ptr())
}

/// The bytes of the reply.
#[unsafe(no_mangle)]
pub extern "C" fn reply_length() -> usize {
    BUFFER.with_borrow(Vec::len)
}
