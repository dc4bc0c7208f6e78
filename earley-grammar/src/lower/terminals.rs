//! Tokens, skips and literals. Tokens are numbered first, in the order written; each literal once.

use earley_runtime::tables::ActionId;
use regex_syntax::hir::Hir;

use super::Lowering;
use crate::{
    cfg::{Matcher, Pattern, TerminalId},
    check::patterns::{self, NamedPatterns},
    diagnostic::{Diagnostic, MAX_REPORTS},
    location::Location,
    model::{Code, Conversion, ExternLexer, ItemId, Origin, TokenAction, Type},
    spelling,
    syntax::tree::{self, Body, Definition, Lexer, Quoted},
};

impl Lowering<'_> {
    pub(super) fn declare_terminals(&mut self) {
        let mut named = NamedPatterns::new(self.syntax);
        for (item, definition) in self.definitions() {
            match &definition.body {
                Body::Token { pattern, conversion } => {
                    let owner = format!("the token `{}`", definition.name.text);
                    let pattern = pattern.as_ref().map(|pattern| self.pattern(pattern, &owner, &mut named));
                    self.declare_token(item, pattern, conversion.as_ref());
                }
                Body::Layout => _ = self.add_token(item, Matcher::Layout),
                _ => {}
            }
        }
        for skip in &self.syntax.skips {
            let pattern = self.pattern(&skip.pattern, "this skip", &mut named);
            let name = skip.name.as_ref().map(|name| name.text.clone());
            self.model.cfg.skips.push(Pattern { name, joins: skip.joins, ..pattern });
            self.model.origins.skips.push(Origin {
                location: skip.pattern.regex.location.clone(),
                item: None,
                levels: skip.levels,
            });
        }
        named.check_unused(self.diagnostics);
        if let Some(lexer) = &self.syntax.lexer {
            self.declare_extern(lexer);
        }
    }

    fn declare_token(&mut self, item: ItemId, pattern: Option<Pattern>, function: Option<&Code>) {
        let definition = self.definition(item);
        let pattern = pattern.unwrap_or_else(|| Pattern::new(Hir::fail()));
        let (reserved, immediate) = (definition.attributes.reserved, definition.attributes.immediate);
        let terminal = self.add_token(item, Matcher::Pattern(Pattern { reserved, immediate, ..pattern }));
        let ty = definition.ty.as_ref().map_or(Type::Text, |ty| self.written_type(ty, &[]));
        let conversion = match (function, &definition.ty) {
            (Some(function), _) => Conversion::Function(within_item(function, definition)),
            (None, Some(written)) if ty != Type::Text => Conversion::FromStr(written.location.span),
            (None, _) => Conversion::Text,
        };
        if let Some(location) = &definition.attributes.error {
            self.model.cfg.terminals[terminal.index()].insertable = true;
            if !matches!(conversion, Conversion::Text) {
                let message = format!(
                    "`#[error]` cannot stand on `{}`, whose value is not its text",
                    definition.name.text
                );
                let help = "an inserted token has empty text, so convert it in a `rule`, or give an item an `#[error]` variant";
                self.diagnostics.push(Diagnostic::error(location, message).help(help));
            }
        }
        self.give_value(terminal, &ty, conversion);
    }

    fn pattern(&mut self, written: &tree::Pattern, owner: &str, named: &mut NamedPatterns<'_>) -> Pattern {
        let mut pattern = patterns::parse(&written.regex, owner, named, self.diagnostics);
        if let Some((function, location)) = &written.then {
            pattern.then = u32::try_from(self.model.module.then_functions.len()).ok();
            self.model.module.then_functions.push(function.clone());
            self.model.origins.then_functions.push(location.clone());
        }
        pattern
    }

    fn declare_extern(&mut self, lexer: &Lexer) {
        let mut terminals: Vec<Option<TerminalId>> = vec![None; lexer.arms.len()];
        for (item, definition) in self.definitions() {
            let Body::Extern { arm, value } = &definition.body else { continue };
            let terminal = *terminals[*arm].insert(self.add_token(item, Matcher::Given));
            if let (Some(ty), Some(value)) = (&definition.ty, value) {
                let (ty, pattern) = (self.written_type(ty, &[]), lexer.arms[*arm].pattern.clone());
                self.give_value(
                    terminal,
                    &ty,
                    Conversion::Extern { pattern, value: within_item(value, definition) },
                );
            }
        }
        for (arm, terminal) in lexer.arms.iter().zip(&mut terminals) {
            let Some(literal) = &arm.literal else { continue };
            let origin =
                Origin { location: literal.location.clone(), item: None, levels: self.model.module.levels };
            let name = arm.display_name.clone().unwrap_or_else(|| format!("{:?}", literal.text));
            let terminal = *terminal.insert(self.add_terminal(name, Matcher::Given, origin));
            self.model.cfg.terminals[terminal.index()].kind = format!("{:?}", literal.text);
            if self.literals.insert(key(literal), terminal).is_some() {
                let error =
                    Diagnostic::error(&literal.location, format!("`{:?}` is listed twice", literal.text));
                self.diagnostics.push(error.help("join the two patterns with `|`"));
            }
        }
        let patterns = terminals
            .into_iter()
            .zip(&lexer.arms)
            .filter_map(|(terminal, arm)| Some((terminal?, arm.pattern.clone())));
        let ty = self.written_type(&lexer.ty, &[]);
        self.model.module.lexer =
            Some(ExternLexer { ty, patterns: patterns.collect(), location: lexer.location.clone() });
    }

    fn add_token(&mut self, item: ItemId, matcher: Matcher) -> TerminalId {
        let definition = self.definition(item);
        let name = definition.attributes.display_name.as_ref().unwrap_or(&definition.name.text);
        let terminal = self.add_terminal(name.clone(), matcher, self.origin(item, &definition.name.location));
        self.model.cfg.terminals[terminal.index()].kind = definition.name.text.clone();
        self.tokens.insert(item, terminal);
        terminal
    }

    fn add_terminal(&mut self, name: String, matcher: Matcher, origin: Origin) -> TerminalId {
        self.model.origins.terminals.push(origin);
        self.model.cfg.add_terminal(name, matcher)
    }

    fn give_value(&mut self, terminal: TerminalId, ty: &Type, conversion: Conversion) {
        let stack = self.stack(ty);
        let terminal = &mut self.model.cfg.terminals[terminal.index()];
        terminal.action = Some(ActionId::from_index(self.model.actions.tokens.len()));
        terminal.stack = Some(stack);
        self.model.actions.tokens.push(TokenAction { conversion, stack });
    }

    /// The terminal of a literal that `item` uses.
    pub(super) fn literal(&mut self, literal: &Quoted, item: ItemId) -> TerminalId {
        let key = key(literal);
        if let Some(&terminal) = self.literals.get(&key) {
            return terminal;
        }
        let name = format!("{:?}", literal.text);
        if self.syntax.lexer.is_some() && !self.syntax.is_partial {
            let error =
                Diagnostic::error(&literal.location, format!("`{name}` is not in the `extern` block"));
            self.diagnostics
                .push(error.help(format!("add `{name} = pattern` there, to say which of your tokens it is")));
        }
        let matcher = Matcher::Literal { text: literal.text.clone(), ignore_case: key.1 };
        let terminal = self.add_terminal(name, matcher, self.origin(item, &literal.location));
        self.literals.insert(key, terminal);
        terminal
    }

    /// The terminal of a literal, if a rule uses it.
    pub(super) fn known_literal(&self, literal: &Quoted) -> Option<TerminalId> {
        self.literals.get(&key(literal)).copied()
    }

    /// Whether a mistake may have hidden some parts or items.
    pub(super) fn may_have_lost_parts(&self) -> bool {
        self.model.placeholder.is_some() || self.syntax.is_partial || !self.syntax.maybe_defined.is_empty()
    }

    pub(super) fn placeholder(&mut self, location: &Location) -> TerminalId {
        let origin = Origin { location: location.clone(), item: None, levels: self.model.module.levels };
        let terminal = self
            .model
            .placeholder
            .unwrap_or_else(|| self.add_terminal("..".to_owned(), Matcher::Given, origin));
        *self.model.placeholder.insert(terminal)
    }

    /// Runs once every literal is known.
    pub(super) fn link_soft_keywords(&mut self) {
        for (item, definition) in self.definitions() {
            let Some(&token) = self.tokens.get(&item) else { continue };
            let mut soft: Vec<TerminalId> =
                definition.attributes.soft.iter().flat_map(|word| self.literals_spelled(word)).collect();
            soft.sort_unstable();
            soft.dedup();
            if let Matcher::Pattern(pattern) = &mut self.model.cfg.terminals[token.index()].matcher {
                pattern.soft = soft;
            }
        }
    }

    /// The literals that a word of `#[soft(..)]` names: it need not repeat their `i`.
    fn literals_spelled(&mut self, word: &Quoted) -> Vec<TerminalId> {
        let keys = [(word.text.clone(), false), (word.text.to_lowercase(), true)];
        let found: Vec<TerminalId> = keys.iter().filter_map(|key| self.literals.get(key).copied()).collect();
        if found.is_empty() && !self.may_have_lost_parts() && self.diagnostics.len() < MAX_REPORTS {
            let texts = self.model.cfg.terminals.iter().filter_map(|terminal| match &terminal.matcher {
                Matcher::Literal { text, .. } => Some(text.as_str()),
                _ => None,
            });
            let help = match spelling::nearest(&word.text, texts) {
                Some(nearest) => format!("did you mean `{nearest:?}`?"),
                None => "remove it: `#[soft]` lists keywords that the rules use".to_owned(),
            };
            let message = format!("no rule has the literal `{:?}`", word.text);
            self.diagnostics.push(Diagnostic::error(&word.location, message).help(help));
        }
        found
    }
}

/// Equal for literals that match the same texts.
fn key(literal: &Quoted) -> (String, bool) {
    if literal.ignore_case && literal.text.to_lowercase() != literal.text.to_uppercase() {
        (literal.text.to_lowercase(), true)
    } else {
        (literal.text.clone(), false)
    }
}

/// The code, with the lint attributes and the type of its item.
pub(super) fn within_item(code: &Code, definition: &Definition) -> Code {
    let result = definition.ty.as_ref().map(|ty| ty.location.span);
    Code { attributes: definition.attributes.rust_lints.clone(), result, ..code.clone() }
}
