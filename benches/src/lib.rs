//! Our side of the benchmark: the grammars, and the texts that every parser reads.

#[cfg(feature = "c")]
#[path = "../../examples/c/syntax/mod.rs"]
pub mod c;
pub mod c_sources;
pub mod corpora;
pub mod damage;
pub mod grammars;
#[cfg(feature = "languages")]
pub mod languages;
pub mod records;
pub mod texts;
pub mod tools;
pub mod workloads;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A number of bytes, in the unit that suits it.
pub fn size(bytes: usize) -> String {
    match bytes {
        ..1_000 => format!("{bytes} B"),
        1_000..1_000_000 => format!("{:.1} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
