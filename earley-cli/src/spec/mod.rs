//! The one model behind all notations but our own: a grammar as its specification has it, with groups,
//! repeats, tokens, labels and comments.
//!
//! A reader in `formats` fills a [`Spec`]. [`Spec::finish`] checks its names and makes its tokens exact for our
//! lexer (`lexical`). After that it is either lowered to plain rules and run (`lower`), or converted.

pub(crate) mod algebra;
mod class;
mod dfa;
mod expr;
mod lexical;
mod lower;
mod names;
mod regex;
mod skips;

use std::{
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    ops::{Index, IndexMut},
};

use earley_grammar::cfg::Precedence;
use rustc_hash::FxHashMap;

pub(crate) use self::{
    class::Class,
    dfa::{Dfa, StateId},
    expr::{Count, Expr},
    lexical::Measure,
    regex::{class_regex, regex},
    skips::parse_skip,
};
use crate::text::{Failure, Place, Report, Severity};

earley_runtime::index_type! {
    /// An index into [`Spec::definitions`].
    pub NameId
}

#[derive(Clone, Debug)]
pub(crate) struct Spec {
    /// One for each name that is used or defined.
    pub(crate) definitions: Vec<Definition>,
    /// The defined names, in the order of writing. Among tokens and skips, the earlier wins a tie.
    pub(crate) order: Vec<NameId>,
    /// The first rule, unless the notation or the user says otherwise.
    pub(crate) start: Option<NameId>,
    pub(crate) input: Input,
    /// Whether `X*` is `() | X* X`, as nearley has it, and not an option of `X+`.
    pub(crate) stars_begin_empty: bool,
    /// Whether case does not count in a name, as in ABNF.
    pub(crate) names_ignore_case: bool,
    /// The patterns of `--skip`.
    pub(crate) added_skips: Vec<String>,
    /// Each without its marks, in the order of the text.
    pub(crate) comments: Vec<Place>,
    pub(crate) reports: Vec<Report>,
    /// The whole file.
    pub(crate) place: Place,
    names: FxHashMap<String, NameId>,
    /// Where each expression was first written, by its hash.
    places: FxHashMap<u64, Place>,
    alternative_count: usize,
}

/// What the grammar's input is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// Characters, all of which count.
    Characters,
    /// Texts and classes, with any white space between them.
    Spaced,
    /// Words between white space. Each text in the grammar is one.
    Words,
    /// Tokens, by the longest match. If `strict`, all of them compete everywhere.
    Tokens { strict: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: String,
    /// Where it is defined, or else first used.
    pub(crate) place: Place,
    pub(crate) kind: Kind,
    pub(crate) alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It matches nothing.
    Undefined,
    Rule,
    /// A rule that trees do not show, such as the argument of a macro.
    Inline,
    Token,
    /// A token that is one text, and that no other token beats at that length.
    Literal,
    /// A piece of tokens.
    Fragment,
    Skip,
    /// A token of the user's own lexer. In the input it is any of these words.
    Extern {
        words: Vec<String>,
        has_value: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub(crate) body: Expr,
    /// The name of its variant.
    pub(crate) label: Option<String>,
    /// The parts of the body that have names, from left to right.
    pub(crate) fields: Vec<(Expr, String)>,
    pub(crate) precedence: Option<Precedence>,
    pub(crate) weight: f64,
    /// Where it begins in its file, if the notation has comments to place by that.
    pub(crate) offset: Option<usize>,
    /// Its place among all alternatives, in the order of writing.
    number: usize,
}

impl Spec {
    pub(crate) fn new(place: Place, input: Input) -> Spec {
        Spec {
            definitions: Vec::new(),
            order: Vec::new(),
            start: None,
            input,
            stars_begin_empty: false,
            names_ignore_case: false,
            added_skips: Vec::new(),
            comments: Vec::new(),
            reports: Vec::new(),
            place,
            names: FxHashMap::default(),
            places: FxHashMap::default(),
            alternative_count: 0,
        }
    }

    /// A use of a name.
    pub(crate) fn mention(&mut self, name: &str, place: Place) -> NameId {
        self.find(name).unwrap_or_else(|| {
            let id = self.add(name, Kind::Undefined, place);
            self.names.insert(name.into(), id);
            id
        })
    }

    /// The head of a rule. A name may be defined several times, and keeps its first kind.
    pub(crate) fn define(&mut self, name: &str, kind: Kind, place: Place) -> NameId {
        let id = self.mention(name, place.clone());
        if self[id].kind == Kind::Undefined {
            self.start = self.start.or((kind == Kind::Rule).then_some(id));
            (self[id].kind, self[id].place) = (kind, place);
            self.order.push(id);
        }
        id
    }

    /// A definition that no name leads to.
    pub(crate) fn add(&mut self, name: &str, kind: Kind, place: Place) -> NameId {
        let id = NameId::from_index(self.definitions.len());
        self.order.extend((kind != Kind::Undefined).then_some(id));
        self.definitions.push(Definition { name: name.into(), place, kind, alternatives: Vec::new() });
        id
    }

    /// Adds an alternative with no label and the weight 1, for the caller to adjust.
    pub(crate) fn add_alternative(&mut self, id: NameId, body: Expr) -> &mut Alternative {
        self.alternative_count += 1;
        let (number, alternatives) = (self.alternative_count, &mut self[id].alternatives);
        let fields = Vec::new();
        alternatives.push(Alternative {
            body,
            label: None,
            fields,
            precedence: None,
            weight: 1.0,
            offset: None,
            number,
        });
        alternatives.last_mut().expect("one was just added")
    }

    /// Replaces all alternatives with one.
    pub(crate) fn set_body(&mut self, id: NameId, body: Expr) {
        self[id].alternatives.clear();
        self.add_alternative(id, body);
    }

    /// Changes the body of every alternative.
    pub(crate) fn rewrite(&mut self, id: NameId, mut change: impl FnMut(&Expr) -> Expr) {
        for alternative in &mut self[id].alternatives {
            alternative.body = change(&alternative.body);
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<NameId> {
        self.names.get(name).copied()
    }

    pub(crate) fn find_defined(&self, name: &str) -> Option<NameId> {
        self.find(name).filter(|&id| self[id].kind != Kind::Undefined)
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = NameId> + use<> {
        (0..self.definitions.len()).map(NameId::from_index)
    }

    /// The defined names that `wanted` picks, in the order of writing.
    pub(crate) fn defined(&self, wanted: impl Fn(&Definition) -> bool) -> Vec<NameId> {
        self.order.iter().copied().filter(|&id| wanted(&self[id])).collect()
    }

    /// For each name, the names that it uses.
    pub(crate) fn uses(&self) -> Vec<Vec<usize>> {
        self.definitions.iter().map(|definition| definition.names().map(NameId::index).collect()).collect()
    }

    /// For each name, the names that use it, once for each use.
    pub(crate) fn users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.definitions.len()];
        for (user, definition) in self.definitions.iter().enumerate() {
            definition.names().for_each(|used| users[used.index()].push(user));
        }
        users
    }

    /// Notes where an expression is written, for messages and charts to quote it.
    pub(crate) fn written_at(&mut self, expr: Expr, place: Place) -> Expr {
        self.places.entry(hash(&expr)).or_insert(place);
        expr
    }

    pub(crate) fn place_of(&self, expr: &Expr) -> Option<&Place> {
        self.places.get(&hash(expr))
    }

    /// The text of a literal, or the word of an `extern` token that has no value.
    pub(crate) fn fixed_text<'s>(&'s self, expr: &'s Expr) -> Option<&'s str> {
        match expr {
            Expr::Text { text, .. } => Some(text),
            Expr::Name(id) => match &self[*id].kind {
                Kind::Literal => self.fixed_text(self[*id].bodies().next()?),
                Kind::Extern { words, has_value: false } => Some(&words[0]),
                _ => None,
            },
            _ => None,
        }
    }

    pub(crate) fn first_error(&self) -> Option<&Report> {
        self.reports.iter().find(|report| report.severity == Severity::Error)
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.first_error().is_some()
    }

    /// Ends the reading, and gives the start. Afterwards no expression has an `Except`, and tokens, fragments
    /// and skips are not recursive.
    pub(crate) fn finish(&mut self, start: Option<&str>) -> Result<NameId, Failure> {
        if !self.has_errors() {
            names::check(self, start);
        }
        if !self.has_errors() {
            let made_exact = lexical::make_exact(self);
            self.reports.extend(made_exact.err());
        }
        self.start.filter(|_| !self.has_errors()).ok_or_else(|| std::mem::take(&mut self.reports).into())
    }
}

fn hash(expr: &Expr) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(expr)
}

impl Definition {
    /// All its alternatives as one expression.
    pub(crate) fn body(&self) -> Expr {
        Expr::choice(self.bodies().cloned())
    }

    pub(crate) fn bodies(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().map(|alternative| &alternative.body)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = NameId> {
        self.bodies().flat_map(Expr::names)
    }

    pub(crate) fn is_rule(&self) -> bool {
        matches!(self.kind, Kind::Rule | Kind::Inline)
    }

    /// Whether the lexer looks for it.
    pub(crate) fn is_lexeme(&self) -> bool {
        matches!(self.kind, Kind::Token | Kind::Literal | Kind::Skip)
    }
}

impl Index<NameId> for Spec {
    type Output = Definition;

    fn index(&self, id: NameId) -> &Definition {
        &self.definitions[id.index()]
    }
}

impl IndexMut<NameId> for Spec {
    fn index_mut(&mut self, id: NameId) -> &mut Definition {
        &mut self.definitions[id.index()]
    }
}
