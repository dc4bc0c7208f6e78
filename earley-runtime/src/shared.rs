//! A counted pointer for every target. `Arc` exists only where pointers are atomic; elsewhere this is `Rc`,
//! and what holds one cannot be sent to another thread.

#[cfg(not(target_has_atomic = "ptr"))]
pub use alloc::rc::{Rc as Shared, Weak};
#[cfg(target_has_atomic = "ptr")]
pub use alloc::sync::{Arc as Shared, Weak};
