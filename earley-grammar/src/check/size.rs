//! Makes the tables, or says which piece of the grammar is too large for them.

use crate::{
    diagnostic::Diagnostic,
    lexer::LexerError,
    model::Model,
    tables::{self, CompileError, Compiled},
};

pub(crate) fn compile(model: &Model, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
    tables::compile(&model.cfg).inspect_err(|error| diagnostics.push(locate(model, error))).ok()
}

fn locate(model: &Model, error: &CompileError) -> Diagnostic {
    let origins = &model.origins;
    let origin = match error {
        CompileError::Lexer(LexerError::Terminal(terminal)) => &origins.terminals[terminal.index()],
        CompileError::Lexer(LexerError::Skip(skip)) => &origins.skips[*skip],
        CompileError::TooManyLevels(nonterminal) | CompileError::TooManyFlags(nonterminal) => {
            &origins.nonterminals[nonterminal.index()]
        }
        CompileError::TooLarge { .. } => &origins.nonterminals[model.cfg.entries[0].index()],
    };
    let text = error.to_string();
    match text.split_once("; ") {
        Some((fault, cure)) => Diagnostic::error(&origin.location, fault).help(cure),
        None => Diagnostic::error(&origin.location, text),
    }
}
