//! The passes, in order.

use std::path::Path;

use proc_macro2::TokenStream;

use crate::{diagnostic::Diagnostic, model::Model};

/// A grammar that has been read, checked and lowered, however wrong it is.
#[derive(Debug)]
pub struct Grammar {
    /// What it says.
    pub model: Model,
    /// What is wrong with it.
    pub diagnostics: Vec<Diagnostic>,
}

impl Grammar {
    /// Reads the input of `grammar!`. Included files are found from `base`.
    pub fn from_tokens(_tokens: TokenStream, _base: &Path) -> Grammar {
        Grammar { model: Model::default(), diagnostics: Vec::new() }
    }

    /// Reads the contents of a grammar file, which messages call `name`. Included files are found from `base`.
    pub fn from_file(_name: &str, _contents: &[u8], _base: &Path) -> Grammar {
        Grammar { model: Model::default(), diagnostics: Vec::new() }
    }

    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}
