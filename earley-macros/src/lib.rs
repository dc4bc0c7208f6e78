//! The `grammar!` macro. Use it through the `earley-parser` package.
