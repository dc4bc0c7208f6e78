//! Earley's loop, which runs any grammar. Read [`sets`] first.

pub mod chart;
mod expected;
mod grouping;
mod leo;
mod next_token;
mod seen;
pub mod sets;

pub use self::{next_token::NextToken, sets::Sets};
