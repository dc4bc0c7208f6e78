//! From a [`Cfg`](crate::cfg::Cfg) to the byte string that `earley_runtime::tables` reads.

pub mod writer;
