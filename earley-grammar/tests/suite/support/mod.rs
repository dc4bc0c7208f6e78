//! Random grammars, their inputs, and a brute-force reference to hold the engine against.
//!
//! The fuzz targets include this module by its path, so it names nothing of the crate around it.

#![allow(dead_code, reason = "each test binary and fuzz target uses its own share")]

pub mod generator;
pub mod random;
pub mod recorder;
pub mod reference;
pub mod sentences;
pub mod trial;
pub mod written;
