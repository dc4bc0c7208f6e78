//! The `grammar!` macro and its parsers, as a user meets them.

mod forests;
