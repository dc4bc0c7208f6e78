//! Tokens, skips, the named pieces of their patterns, and the `extern` block.

use earley_grammar::tables::graph::Components;

use rustc_hash::FxHashSet;

use super::{Writer, indented};
use crate::{
    convert::names::{Names, camel_case, words_for},
    spec::{Expr, Kind, NameId, Spec, algebra::merged_union, regex},
    text::escape::quoted,
};

pub(super) const EXTERN_TYPE: &str = "Token";

/// A piece with a longer regex gets a name: the first figure where it is used several times, the second otherwise.
const LONGEST_INLINED: [usize; 2] = [16, 60];

impl Writer<'_> {
    /// A literal that no rule uses must still compete for its text, so it is declared as a token.
    pub(super) fn is_token_item(&self, id: NameId) -> bool {
        match self.spec[id].kind {
            Kind::Token => true,
            Kind::Literal => !self.is_used[id.index()],
            Kind::Extern { has_value, .. } => has_value && self.is_used[id.index()],
            _ => false,
        }
    }

    /// The fragments, among those that are `needed`, that are worth a `pattern` item.
    pub(super) fn named_pieces(&self, needed: impl Fn(NameId) -> bool) -> Vec<NameId> {
        let (spec, users) = (self.spec, self.spec.users());
        let mut named = FxHashSet::default();
        for id in Components::new(&spec.uses()).members.iter().map(|members| NameId::from_index(members[0])) {
            if needed(id) && spec[id].kind == Kind::Fragment {
                let length = regex(&inlined(spec, &spec[id].body(), &|id| named.contains(&id)), &|id| {
                    spec[id].name.clone()
                })
                .len();
                let uses = users[id.index()]
                    .iter()
                    .filter(|&&user| !spec[NameId::from_index(user)].is_rule())
                    .count();
                let is_named = length > LONGEST_INLINED[usize::from(uses == 1)];
                named.extend(is_named.then_some(id));
            }
        }
        spec.order.iter().copied().filter(|id| named.contains(id)).collect()
    }

    /// The item of a token, a skip or a named piece.
    pub(super) fn lexeme(&self, id: NameId) -> Option<String> {
        let pattern = || self.pattern(&self.spec[id].body());
        match (&self.spec[id].kind, &self.item_names[id.index()]) {
            (Kind::Skip, _) => Some(format!("skip {};", pattern())),
            (Kind::Token | Kind::Literal, Some(name)) => Some(format!("token {name} = {};", pattern())),
            (Kind::Fragment, Some(name)) => Some(format!("pattern {name} = {};", pattern())),
            _ => None,
        }
    }

    pub(super) fn pattern(&self, expr: &Expr) -> String {
        let name = |id: NameId| format!("(?&{})", self.item_names[id.index()].as_deref().unwrap_or_default());
        raw_string(&regex(&self.with_pieces_inlined(expr), &name))
    }

    fn with_pieces_inlined(&self, expr: &Expr) -> Expr {
        inlined(self.spec, expr, &|id| {
            self.spec[id].kind == Kind::Fragment && self.item_names[id.index()].is_some()
        })
    }

    /// The type of the user's tokens, and the block that maps it.
    pub(super) fn extern_block(&self) -> Option<(String, String)> {
        let tokens = self.spec.defined(|definition| matches!(definition.kind, Kind::Extern { .. }));
        let (mut variants, mut arms, mut names) = (String::new(), String::new(), Names::without(&[]));
        for &id in tokens.iter().filter(|id| self.is_used[id.index()]) {
            let variant = names.fresh(&camel_case(&wish(self.spec, id)));
            match (&self.item_names[id.index()], self.spec.fixed_text(&Expr::Name(id))) {
                (Some(name), _) => {
                    variants += &format!("{variant}(&'i str),\n");
                    arms += &format!("{name}: &'i str = {EXTERN_TYPE}::{variant}(text) => text,\n");
                }
                (None, word) => {
                    variants += &format!("{variant},\n");
                    arms += &format!("{} = {EXTERN_TYPE}::{variant},\n", literal(word.unwrap_or_default()));
                }
            }
        }
        let ty = format!("{EXTERN_TYPE}{}", if variants.contains("'i") { "<'i>" } else { "" });
        let attributes = "/// What your lexer gives.\n#[derive(Clone, Copy, Debug, PartialEq, Eq)]";
        let declaration = format!("{attributes}\npub enum {ty} {{\n{}}}\n", indented(&variants));
        (!arms.is_empty()).then(|| (declaration, format!("extern {ty} {{\n{}}}", indented(&arms))))
    }
}

/// With the pieces written out that are not `named`, and single characters beside one another in a choice made one class.
fn inlined(spec: &Spec, expr: &Expr, is_named: &impl Fn(NameId) -> bool) -> Expr {
    match expr {
        Expr::Name(id) if !is_named(*id) => inlined(spec, &spec[*id].body(), is_named),
        Expr::Choice(arms) => {
            let all = Expr::choice(arms.iter().map(|arm| inlined(spec, arm, is_named)));
            let runs = all.arms().chunk_by(|a, b| a.as_class().is_some() && b.as_class().is_some());
            Expr::choice(runs.map(|run| merged_union(run.to_vec())))
        }
        _ => expr.map(|child| inlined(spec, child, is_named)),
    }
}

/// What to name a definition after: its name, or the text of a token that has none.
pub(super) fn wish(spec: &Spec, id: NameId) -> String {
    let name = &spec[id].name;
    match name.strip_prefix(['"', '\'']).and_then(|rest| rest.strip_suffix(['"', '\''])) {
        Some(text) if !text.is_empty() => words_for(text),
        _ if name.trim_matches('_').is_empty() => "space".into(),
        _ => name.replace(['\'', '′', '’'], " prime"),
    }
}

/// The macro takes a literal with a class in it for a misplaced pattern, unless its bracket is escaped.
pub(super) fn literal(text: &str) -> String {
    if text.contains(']') { quoted(text).replace('[', r"\x5b") } else { quoted(text) }
}

pub(super) fn raw_string(text: &str) -> String {
    let needed = (0..)
        .map(|count| "#".repeat(count))
        .find(|marks| !text.contains(&format!("\"{marks}")))
        .unwrap_or_default();
    if text.contains(['\\', '"']) && !text.contains(char::is_control) {
        format!("r{needed}\"{text}\"{needed}")
    } else {
        quoted(text)
    }
}
