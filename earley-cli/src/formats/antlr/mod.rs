//! The grammars of ANTLR 4, combined or split, with its lexing: all tokens compete everywhere, the longest match
//! wins, and then the earliest rule. Alternatives keep their order, which gives operators their precedence.

mod characters;
mod syntax;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use crate::{
    spec::{Expr, Input, Kind, NameId, Spec, algebra::union},
    text::{Failure, Place, Report, Source, escape::quoted},
};

/// Bounds the alternatives that all `.` and `~X` among tokens come to.
const MAX_COMPLEMENTS: usize = 200_000;

/// What can be settled only when every file has been read.
#[derive(Default)]
struct Links {
    /// The names in `tokens { .. }`.
    declared: Vec<Place>,
    /// Each token with `-> type(X)`, and `X`.
    retyped: Vec<(NameId, Place)>,
    /// For some tokens, the rule that stands for any other.
    complements: FxHashMap<Expr, NameId>,
}

pub(super) fn read(source: &Arc<Source>, options: &Options) -> Result<Spec, Failure> {
    let mut spec = Spec::new(Place::whole(source), Input::Tokens { strict: true });
    let (mut links, mut seen) = (Links::default(), FxHashSet::default());
    let mut unread = vec![(source.clone(), false)];
    while let Some((file, ignores_case)) = unread.pop() {
        let header;
        (spec, header) = syntax::read(spec, &file, &mut links, ignores_case);
        if header.is_lexer && seen.is_empty() {
            let report = Report::error(format!("{} is only a lexer", file.name()));
            return Err(report.help("name the parser's file; this one is then found beside it").into());
        }
        seen.insert(header.name.clone());
        let mut others: Vec<_> =
            header.others.iter().map(|name| (name.text().to_owned(), name.clone())).collect();
        if header.is_parser && others.is_empty() && Arc::ptr_eq(&file, source) {
            others.push((header.name.trim_end_matches("Parser").to_owned() + "Lexer", spec.place.part(0..0)));
        }
        for (name, place) in others.into_iter().rev().filter(|(name, _)| seen.insert(name.clone())) {
            unread.push((options.open(&format!("{name}.g4"), &place)?, header.ignores_case));
        }
    }
    if !spec.has_errors() {
        let complements = link_literals(&mut spec, &links);
        link_tokens(&mut spec, &links, &complements)?;
        choose_start(&mut spec);
    }
    Ok(spec)
}

/// A literal in a parser's rule is the first token that is exactly that literal. If there is none, it is a token of
/// its own, which comes before all others. Gives the complements, with tokens for their literals.
fn link_literals(spec: &mut Spec, links: &Links) -> Vec<(NameId, Expr)> {
    let mut tokens = FxHashMap::default();
    for id in spec.defined(|definition| definition.is_lexeme()) {
        if let Expr::Text { text, .. } = spec[id].body() {
            tokens.entry(text).or_insert(id);
        }
    }
    let rules = spec.defined(|definition| definition.is_rule());
    let bodies = rules.iter().flat_map(|&id| spec[id].bodies()).chain(links.complements.keys());
    let literals: Vec<Expr> =
        bodies.flat_map(Expr::descendants).filter(|it| matches!(it, Expr::Text { .. })).cloned().collect();
    let written = spec.order.len();
    for literal in literals {
        let (Expr::Text { text, .. }, Some(place)) = (&literal, spec.place_of(&literal).cloned()) else {
            continue;
        };
        tokens.entry(text.clone()).or_insert_with(|| {
            let id = spec.add(&quoted(text), Kind::Token, place);
            spec.set_body(id, literal.clone());
            id
        });
    }
    spec.order.rotate_left(written);
    let mut token_of = |part: &Expr| {
        if let Expr::Text { text, .. } = part { tokens.get(text).copied().map(Expr::Name) } else { None }
    };
    for id in rules {
        spec.rewrite(id, |body| body.replaced(&mut token_of));
    }
    links.complements.iter().map(|(excluded, id)| (*id, excluded.replaced(&mut token_of))).collect()
}

fn link_tokens(spec: &mut Spec, links: &Links, complements: &[(NameId, Expr)]) -> Result<(), Report> {
    // A declared token that no rule gives matches nothing, and nobody need be warned of that.
    for name in &links.declared {
        spec.define(name.text(), Kind::Fragment, name.clone());
    }
    let mut members: FxHashMap<NameId, Vec<Expr>> = FxHashMap::default();
    for (token, ty) in &links.retyped {
        let ty = spec.define(ty.text(), Kind::Fragment, ty.clone());
        members
            .entry(ty)
            .or_insert_with(|| vec![Expr::Name(ty)])
            .extend((*token != ty).then_some(Expr::Name(*token)));
    }
    let mut with_members = |part: &Expr| match part {
        Expr::Name(id) => members.get(id).cloned().map(Expr::choice),
        _ => None,
    };
    for id in spec.defined(|definition| definition.is_rule()) {
        spec.rewrite(id, |body| body.replaced(&mut with_members));
    }
    let tokens = spec.defined(|definition| definition.kind == Kind::Token);
    if tokens.len() * complements.len() > MAX_COMPLEMENTS {
        return Err(Report::error(format!("`.` and `~` come to more than {MAX_COMPLEMENTS} alternatives")));
    }
    for (id, excluded) in complements {
        let excluded: FxHashSet<_> = excluded.replaced(&mut with_members).names().collect();
        for &token in tokens.iter().filter(|token| !excluded.contains(token)) {
            spec.add_alternative(*id, Expr::Name(token));
        }
    }
    Ok(())
}

/// ANTLR has no start, so it is the first rule that no other uses and that has `EOF`, or else the first rule.
/// Where such a rule ends in `EOF`, that needs no test.
fn choose_start(spec: &mut Spec) {
    let rules = spec.defined(|definition| definition.kind == Kind::Rule);
    let used: FxHashSet<NameId> = spec.definitions.iter().flat_map(|definition| definition.names()).collect();
    let has_end = |id: NameId| spec[id].bodies().flat_map(Expr::descendants).any(|part| *part == Expr::End);
    let tops: Vec<NameId> = rules.into_iter().filter(|&id| !used.contains(&id) && has_end(id)).collect();
    spec.start = tops.first().copied().or(spec.start);
    for id in tops {
        spec.rewrite(id, without_last_end);
    }
}

fn without_last_end(expr: &Expr) -> Expr {
    match expr {
        Expr::End => Expr::EMPTY,
        Expr::Choice(arms) => union(arms.iter().map(without_last_end)),
        Expr::Sequence(parts) => match parts.split_last() {
            Some((last, before)) => Expr::sequence(before.iter().cloned().chain([without_last_end(last)])),
            None => Expr::EMPTY,
        },
        other => other.clone(),
    }
}
