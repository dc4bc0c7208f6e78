//! Puts each `pattern Name = "..";` in place where `(?&Name)` uses it.

use regex_syntax::ast::{self, Ast};
use rustc_hash::FxHashMap;

use super::{bad_syntax, extensions, translate, underlined};
use crate::{
    diagnostic::{Diagnostic, Lint, MAX_REPORTS},
    spelling,
    syntax::tree::{Quoted, Syntax},
};

/// Bounds the bytes of a pattern with its named patterns written out, which can double at each step.
const MAX_LENGTH: usize = 100_000;
/// Bounds the nesting of the same, as `regex` bounds that of one pattern.
const MAX_DEPTH: usize = 250;
/// Bounds a chain of named patterns that use one another.
const MAX_CHAIN: usize = 48;

/// The named patterns of a grammar. Each is read once, at its first use.
pub(crate) struct NamedPatterns<'s> {
    syntax: &'s Syntax,
    /// Each name's index in [`Syntax::patterns`].
    places: FxHashMap<&'s str, usize>,
    /// By that index. `None` after a mistake.
    read: FxHashMap<usize, Option<WrittenOut>>,
    /// The ones that are being read, the outermost first.
    chain: Vec<usize>,
}

/// A pattern with the named patterns in it written out.
#[derive(Clone)]
pub(super) struct WrittenOut {
    pub tree: Ast,
    length: usize,
    depth: usize,
}

impl<'s> NamedPatterns<'s> {
    pub fn new(syntax: &'s Syntax) -> NamedPatterns<'s> {
        let places = syntax.patterns.iter().enumerate().map(|(place, pattern)| (&*pattern.name.text, place));
        NamedPatterns { syntax, places: places.collect(), read: FxHashMap::default(), chain: Vec::new() }
    }

    /// Checks those that no token or skip has used, and warns of them.
    pub fn check_unused(mut self, diagnostics: &mut Vec<Diagnostic>) {
        let may_be_used = self.syntax.is_partial || diagnostics.iter().any(Diagnostic::is_error);
        let unused: Vec<usize> =
            (0..self.syntax.patterns.len()).filter(|it| !self.read.contains_key(it)).collect();
        for place in unused {
            let pattern = &self.syntax.patterns[place];
            if self.named(place, diagnostics).is_some() && !may_be_used {
                let name = &pattern.name.text;
                let message = format!("the pattern `{name}` is unused: no token or skip needs it");
                let warning = Diagnostic::error(&pattern.name.location, message)
                    .help(format!("write `(?&{name})` in one, or remove it"));
                diagnostics.extend(warning.lint(Lint::Unused, pattern.levels));
            }
        }
    }

    /// `None` after a mistake, in it or in a named pattern that it uses.
    pub(super) fn write_out(
        &mut self,
        pattern: &Quoted,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<WrittenOut> {
        let (mut tree, signs) = extensions::parse(&pattern.text)
            .map_err(|error| diagnostics.push(bad_syntax(&(*error).into(), pattern)))
            .ok()?;
        let (mut length, mut depth, mut is_whole) = (pattern.text.len(), 0, true);
        extensions::each_group(&mut tree, 0, &mut |group, above| {
            depth = depth.max(above + 1);
            match signs.get(&group.span.start.offset) {
                Some('&') if is_whole => match self.fill(group, pattern, diagnostics) {
                    Some((inner_length, inner_depth)) => {
                        (length, depth) = (length + inner_length, depth.max(above + 1 + inner_depth));
                        is_whole = length <= MAX_LENGTH && depth <= MAX_DEPTH;
                        diagnostics.extend((!is_whole).then(|| too_large(pattern)));
                    }
                    None => is_whole = false,
                },
                Some(&sign @ ('!' | '=')) => extensions::mark_lookahead(group, sign),
                _ => {}
            }
        });
        is_whole.then_some(WrittenOut { tree, length, depth })
    }

    /// Puts the named pattern into the group `(?&Name)` of `user`. Gives its length and its depth.
    fn fill(
        &mut self,
        group: &mut ast::Group,
        user: &Quoted,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<(usize, usize)> {
        let name = user.text[group.span.start.offset + "(?&".len()..group.span.end.offset - ")".len()].trim();
        let error = match self.places.get(name) {
            None if self.syntax.is_partial || self.syntax.maybe_defined.contains(name) => return None,
            None => self.undefined(name, user, diagnostics.len() < MAX_REPORTS),
            Some(place) if self.chain.contains(place) => {
                Diagnostic::error(&user.location, format!("the pattern `{name}` uses itself"))
                    .help("write a repeat; what nests needs rules, or a function after `then`")
            }
            Some(_) if self.chain.len() == MAX_CHAIN => too_large(user),
            Some(&place) => {
                if self.syntax.patterns[place].regex.ignore_case {
                    extensions::ignore_case(group);
                }
                let named = self.named(place, diagnostics)?;
                *group.ast = named.tree.clone();
                return Some((named.length, named.depth));
            }
        };
        diagnostics.push(error.note(underlined(&user.text, group.span)));
        None
    }

    fn named(&mut self, place: usize, diagnostics: &mut Vec<Diagnostic>) -> Option<&WrittenOut> {
        if !self.read.contains_key(&place) {
            let regex = &self.syntax.patterns[place].regex;
            self.chain.push(place);
            // Translated alone, so that a mistake such as an unknown class is shown in its own text.
            let read = self
                .write_out(regex, diagnostics)
                .filter(|it| translate(&it.tree, regex, diagnostics).is_some());
            self.chain.pop();
            self.read.insert(place, read);
        }
        self.read[&place].as_ref()
    }

    fn undefined(&self, name: &str, user: &Quoted, may_search: bool) -> Diagnostic {
        let names =
            self.syntax.patterns.iter().map(|pattern| pattern.name.text.as_str()).take_while(|_| may_search);
        let help = match spelling::nearest(name, names) {
            Some(nearest) => format!("did you mean `(?&{nearest})`?"),
            None => {
                format!("declare `pattern {name} = r\"..\";`, which a token of the same name may use too")
            }
        };
        Diagnostic::error(&user.location, format!("there is no pattern `{name}`")).help(help)
    }
}

fn too_large(pattern: &Quoted) -> Diagnostic {
    Diagnostic::error(&pattern.location, "this pattern is too large with its named patterns written out")
        .help("move some of its structure into rules")
}
