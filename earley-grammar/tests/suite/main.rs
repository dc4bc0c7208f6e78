//! Tests on tables that are built at run time.

mod reference;
mod support;
