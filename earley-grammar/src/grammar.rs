//! The passes, in order.

use std::path::Path;

use proc_macro2::TokenStream;

use crate::{
    check,
    diagnostic::{Diagnostic, tidy},
    lower::lower,
    mentions::Mentions,
    model::Model,
    syntax::{self, tree::Syntax},
    tables::Compiled,
};

/// A grammar that has been read, checked and lowered, however wrong it is.
#[derive(Debug)]
pub struct Grammar {
    /// What it says.
    pub model: Model,
    /// Its tables, unless there is an error or they were not asked for.
    pub compiled: Option<Compiled>,
    /// What is wrong with it, in the order of its text.
    pub diagnostics: Vec<Diagnostic>,
    /// Where it declares and uses its names. It is empty for a grammar that was read from a file.
    pub mentions: Mentions,
}

impl Grammar {
    /// Reads the input of `grammar!`. Included files are found from `base`.
    pub fn from_tokens(tokens: TokenStream, base: &Path) -> Grammar {
        let mut diagnostics = Vec::new();
        Grammar::new(syntax::read_tokens(tokens, base, &mut diagnostics), diagnostics)
    }

    /// Reads the contents of a grammar file, which messages call `name`. Included files are found from `base`.
    pub fn from_file(name: &str, contents: &[u8], base: &Path) -> Grammar {
        let mut diagnostics = Vec::new();
        Grammar::new(syntax::read_file(name, contents, base, &mut diagnostics), diagnostics)
    }

    /// The same without the tables and the checks that need them, for a caller that makes its own.
    pub fn lowered_from_file(name: &str, contents: &[u8], base: &Path) -> Grammar {
        let mut diagnostics = Vec::new();
        let model =
            check_and_lower(syntax::read_file(name, contents, base, &mut diagnostics), &mut diagnostics);
        Grammar { model, compiled: None, diagnostics: tidy(diagnostics), mentions: Mentions::default() }
    }

    fn new(syntax: Syntax, mut diagnostics: Vec<Diagnostic>) -> Grammar {
        let mentions = Mentions::of(&syntax);
        let model = check_and_lower(syntax, &mut diagnostics);
        // A denied lint leaves the rules as they were meant. Any other error does not.
        let is_sound = diagnostics.iter().all(|diagnostic| diagnostic.lint.is_some());
        let compiled = is_sound.then(|| check::size::compile(&model, &mut diagnostics)).flatten();
        if let Some(compiled) = &compiled {
            check::with_tables(&model, compiled, &mut diagnostics);
        }
        Grammar { model, compiled, diagnostics: tidy(diagnostics), mentions }
    }

    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

fn check_and_lower(mut syntax: Syntax, diagnostics: &mut Vec<Diagnostic>) -> Model {
    // From here on, no name is defined twice.
    check::duplicates::remove(&mut syntax, diagnostics);
    check::placement::check(&syntax, diagnostics);
    // From here on, a name with no meaning has been reported.
    let mut scope = check::names::resolve(&syntax, diagnostics);
    // From here on, expanding the templates comes to an end.
    check::templates::check(&syntax, &mut scope, diagnostics);
    check::flags::check(&syntax, diagnostics);
    check::precedence::check(&syntax, &scope, diagnostics);
    check::unused::check(&syntax, &scope, diagnostics);
    // Also checks patterns and the types of values. What is broken becomes a terminal, so it causes no more errors.
    let model = lower(&syntax, &scope, diagnostics);
    check::no_text::check(&model, diagnostics);
    check::cycles::check(&model, diagnostics);
    model
}
