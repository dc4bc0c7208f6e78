//! Tests on tables that are built at run time.

mod ambiguity;
mod recovery;
mod reference;
mod support;
