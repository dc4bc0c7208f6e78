//! Turns a grammar of characters or of words into one of tokens, for `@terminals` and for `--skip`.

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::{Class, Count, Expr, Input, Kind, Spec, class_regex};
use crate::text::{Report, escape::quoted};

impl Spec {
    /// Makes a token of each fragment, text and class that a rule uses. Texts win ties, and classes lose them.
    /// White space is skipped, unless the grammar has a skip of its own.
    pub(crate) fn make_tokens(&mut self, strict: bool) {
        let has_skip = self.definitions.iter().any(|definition| definition.kind == Kind::Skip);
        let (mut tokens, mut texts) = (FxHashMap::default(), Vec::new());
        for rule in self.defined(|definition| definition.is_rule()) {
            for leaf in self[rule].body().descendants() {
                let name = match leaf {
                    Expr::Name(id) if self[*id].kind == Kind::Fragment => {
                        self[*id].kind = Kind::Token;
                        continue;
                    }
                    _ if tokens.contains_key(leaf) => continue,
                    Expr::Text { text, .. } => quoted(text),
                    Expr::Class(class) => class_regex(class),
                    _ => continue,
                };
                let place = self.place_of(leaf).unwrap_or(&self[rule].place).clone();
                let token = self.add(&name, Kind::Token, place);
                self.set_body(token, leaf.clone());
                tokens.insert(leaf.clone(), Expr::Name(token));
                texts.extend(self.order.pop_if(|_| matches!(leaf, Expr::Text { .. })));
            }
            self.rewrite(rule, |body| body.replaced(&mut |part| tokens.get(part).cloned()));
        }
        self.order.splice(..0, texts);
        if !has_skip {
            let skip = self.add("space", Kind::Skip, self.place.part(0..0));
            self.set_body(skip, Expr::Class(Class::white_space()).repeated(Count::PLUS));
        }
        self.input = Input::Tokens { strict };
    }

    /// Adds the patterns of `--skip`. Only the lexer skips, so from here on it reads the input.
    pub(crate) fn add_skips(&mut self, skips: &[String]) {
        self.added_skips = skips.to_vec();
        if skips.is_empty() || matches!(self.input, Input::Tokens { .. }) {
            return;
        }
        // The lexer finds the words of `extern` tokens as well.
        for id in self.defined(|definition| matches!(definition.kind, Kind::Extern { .. })) {
            if let Kind::Extern { words, .. } = std::mem::replace(&mut self[id].kind, Kind::Fragment) {
                self.set_body(id, Expr::choice(words.into_iter().map(|word| Expr::text(word, false))));
            }
        }
        if self.input != Input::Words && !self.can_be_lexed() {
            let warning = Report::warning(
                "with `--skip` each terminal is a token, and of those that overlap only the longest is tried",
            );
            self.reports.push(warning);
        }
        self.make_tokens(self.input == Input::Words);
    }
}

/// Reads the pattern of a `--skip`.
pub(crate) fn parse_skip(pattern: &str) -> Result<Hir, Report> {
    let error = |fault: &str| Report::error(format!("`--skip {pattern}` {fault}"));
    let regex = regex_syntax::parse(pattern).map_err(|fault| error("is no regex").note(fault.to_string()))?;
    match regex.properties().minimum_len() {
        _ if !regex.properties().look_set().is_empty() => {
            Err(error("has `^`, `$` or `\\b`, which a pattern cannot use"))
        }
        Some(0) => Err(error("matches empty text")
            .help("make it take at least one character, as `x+` does where `x*` does not")),
        None => Err(error("matches nothing")),
        Some(_) => Ok(regex),
    }
}
