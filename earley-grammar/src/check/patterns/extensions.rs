//! What our patterns have beyond the syntax of `regex`: `(?&Name)`, `(?!x)` and `(?=x)`.
//!
//! `regex_syntax` refuses these groups. So each one that it stops at is rewritten as `(?:..)`, which has the
//! same length, and is found again in the tree by its offset. A lookahead then becomes a capture group named
//! `!` or `=`, which no user can write, and keeps that name through the translation to [`Hir`].

use regex_syntax::{
    ast::{self, Ast, ErrorKind, GroupKind},
    hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind},
};
use rustc_hash::FxHashMap;

use crate::cfg::{Branch, Lookahead};

/// Each extension costs one more parse of the pattern.
const MAX_EXTENSIONS: usize = 1_000;

/// The sign after `(?` of each extension, by the offset of its group.
pub(super) type Signs = FxHashMap<usize, char>;

/// Parses a pattern, with each extension as a plain group.
pub(super) fn parse(pattern: &str) -> Result<(Ast, Signs), Box<ast::Error>> {
    let (mut plain, mut signs) = (pattern.to_owned(), Signs::default());
    loop {
        let error = match ast::parse::Parser::new().parse(&plain) {
            Ok(tree) => return Ok((tree, signs)),
            Err(error) => Box::new(error),
        };
        let start = match error.kind() {
            ErrorKind::UnsupportedLookAround => error.span().start.offset,
            ErrorKind::FlagUnrecognized => error.span().start.offset.saturating_sub("(?".len()),
            _ => return Err(error),
        };
        match plain.get(start..start + 3).and_then(|opening| opening.strip_prefix("(?")?.chars().next()) {
            Some(sign @ ('&' | '!' | '=')) if signs.len() < MAX_EXTENSIONS => {
                signs.insert(start, sign);
                plain.replace_range(start..start + 3, "(?:");
            }
            _ => return Err(error),
        }
    }
}

/// Visits each group, the inner ones first, with the number of nodes above it.
pub(super) fn each_group(tree: &mut Ast, depth: usize, visit: &mut dyn FnMut(&mut ast::Group, usize)) {
    match tree {
        Ast::Group(group) => {
            each_group(&mut group.ast, depth + 1, visit);
            visit(group, depth);
        }
        Ast::Repetition(repetition) => each_group(&mut repetition.ast, depth + 1, visit),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(|arm| each_group(arm, depth + 1, visit)),
        Ast::Concat(sequence) => sequence.asts.iter_mut().for_each(|part| each_group(part, depth + 1, visit)),
        _ => {}
    }
}

/// Makes a group the lookahead `(?!..)` or `(?=..)`, for [`branches`] to find.
pub(super) fn mark_lookahead(group: &mut ast::Group, sign: char) {
    let name = ast::CaptureName { span: group.span, name: sign.into(), index: 1 };
    group.kind = GroupKind::CaptureName { starts_with_p: false, name };
}

/// Makes a group `(?i:..)`.
pub(super) fn ignore_case(group: &mut ast::Group) {
    let kind = ast::FlagsItemKind::Flag(ast::Flag::CaseInsensitive);
    let items = vec![ast::FlagsItem { span: group.span, kind }];
    group.kind = GroupKind::NonCapturing(ast::Flags { span: group.span, items });
}

/// A lookahead that a lexer cannot run.
pub(super) enum BadLookahead {
    NotAtTheEnd,
    NotOneCharacter,
}

/// Splits a regex into alternatives, each with the lookahead that ends it.
pub(super) fn branches(regex: &Hir) -> Result<Vec<Branch>, BadLookahead> {
    match regex.kind() {
        _ if !has_lookahead(regex) => Ok(vec![Branch { regex: regex.clone(), lookahead: None }]),
        HirKind::Capture(group) if is_lookahead(group) => {
            let class = one_character(&group.sub).ok_or(BadLookahead::NotOneCharacter)?;
            let negated = group.name.as_deref() == Some("!");
            Ok(vec![Branch { regex: Hir::empty(), lookahead: Some(Lookahead { negated, class }) }])
        }
        HirKind::Capture(group) => branches(&group.sub),
        HirKind::Alternation(arms) => Ok(arms.iter().map(branches).collect::<Result<Vec<_>, _>>()?.concat()),
        HirKind::Concat(parts) => match parts.split_last() {
            Some((last, before)) if !before.iter().any(has_lookahead) => {
                let whole =
                    |end: Branch| Branch { regex: Hir::concat([before, &[end.regex]].concat()), ..end };
                Ok(branches(last)?.into_iter().map(whole).collect())
            }
            _ => Err(BadLookahead::NotAtTheEnd),
        },
        _ => Err(BadLookahead::NotAtTheEnd),
    }
}

fn is_lookahead(group: &Capture) -> bool {
    matches!(group.name.as_deref(), Some("!" | "="))
}

fn has_lookahead(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Capture(group) if is_lookahead(group))
        || regex.kind().subs().iter().any(has_lookahead)
}

/// The characters that a regex matches, if each of its matches is one character.
fn one_character(regex: &Hir) -> Option<ClassUnicode> {
    match regex.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class.clone()),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(text) => {
            let character = str::from_utf8(&text.0).ok()?.parse().ok()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(character, character)]))
        }
        HirKind::Capture(group) if !is_lookahead(group) => one_character(&group.sub),
        HirKind::Alternation(arms) => arms.iter().try_fold(ClassUnicode::empty(), |mut class, arm| {
            class.union(&one_character(arm)?);
            Some(class)
        }),
        _ => None,
    }
}
