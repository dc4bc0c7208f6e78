//! Sets of characters.

use std::{
    hash::{Hash, Hasher},
    sync::LazyLock,
};

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};

/// A set of characters. Equal sets are equal values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Class(ClassUnicode);

impl Class {
    pub(crate) fn of(ranges: impl IntoIterator<Item = (char, char)>) -> Class {
        Class::from(ClassUnicode::new(
            ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high)),
        ))
    }

    /// The characters among the codes from `low` to `high`. Surrogates are codes of none.
    pub(crate) fn of_codes(low: u32, high: u32) -> Class {
        let first = char::from_u32(low).or((low < 0xE000).then_some('\u{E000}'));
        let last = char::from_u32(high).unwrap_or(if high < 0xE000 { '\u{D7FF}' } else { char::MAX });
        Class::of(first.filter(|&first| first <= last).map(|first| (first, last)))
    }

    pub(crate) fn any() -> Class {
        Class::of([('\0', char::MAX)])
    }

    /// `\s`.
    pub(crate) fn white_space() -> Class {
        static WHITE_SPACE: LazyLock<Class> =
            LazyLock::new(|| Class::parse(r"\s").expect("the pattern is a class"));
        WHITE_SPACE.clone()
    }

    /// One character, or with `ignore_case` its upper and lower case too.
    pub(crate) fn letter(c: char, ignore_case: bool) -> Class {
        let class = Class::of([(c, c)]);
        if ignore_case { class.in_any_case() } else { class }
    }

    /// The class that a pattern such as `\p{Letter}` stands for.
    pub(crate) fn parse(pattern: &str) -> Option<Class> {
        match regex_syntax::parse(pattern).ok()?.into_kind() {
            HirKind::Class(hir::Class::Unicode(class)) => Some(class.into()),
            HirKind::Literal(only) => Some(Class::letter(str::from_utf8(&only.0).ok()?.parse().ok()?, false)),
            _ => None,
        }
    }

    /// The first and last character of each range, in order.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (char, char)> + Clone {
        self.0.ranges().iter().map(|range| (range.start(), range.end()))
    }

    pub(crate) fn chars(&self) -> impl Iterator<Item = char> {
        self.ranges().flat_map(|(low, high)| low..=high)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.ranges().is_empty()
    }

    pub(crate) fn contains(&self, c: char) -> bool {
        self.ranges().any(|(low, high)| (low..=high).contains(&c))
    }

    /// Its character, if it has exactly one.
    pub(crate) fn only(&self) -> Option<char> {
        let mut chars = self.chars();
        chars.next().filter(|_| chars.next().is_none())
    }

    pub(crate) fn union(&self, other: &Class) -> Class {
        self.changed(|class| class.union(&other.0))
    }

    pub(crate) fn intersection(&self, other: &Class) -> Class {
        self.changed(|class| class.intersect(&other.0))
    }

    pub(crate) fn minus(&self, other: &Class) -> Class {
        self.changed(|class| class.difference(&other.0))
    }

    pub(crate) fn negated(&self) -> Class {
        Class::any().minus(self)
    }

    /// With the other cases of its letters. As in a literal, an ASCII letter matches only ASCII letters.
    pub(crate) fn in_any_case(&self) -> Class {
        let ascii = Class::of([('\0', '\x7F')]);
        let folded = |class: Class| class.changed(ClassUnicode::case_fold_simple);
        folded(self.intersection(&ascii))
            .intersection(&ascii)
            .union(&folded(self.minus(&ascii)).minus(&ascii))
    }

    fn changed(&self, change: impl FnOnce(&mut ClassUnicode)) -> Class {
        let mut class = self.0.clone();
        change(&mut class);
        class.into()
    }
}

impl From<ClassUnicode> for Class {
    /// Joins the ranges on the two sides of the surrogates, so that a set has one spelling.
    fn from(mut class: ClassUnicode) -> Class {
        let is_split =
            |pair: &[ClassUnicodeRange]| pair[0].end() == '\u{D7FF}' && pair[1].start() == '\u{E000}';
        if class.ranges().windows(2).any(is_split) {
            class.push(ClassUnicodeRange::new('\u{D7FF}', '\u{E000}'));
        }
        Class(class)
    }
}

impl From<Class> for ClassUnicode {
    fn from(class: Class) -> ClassUnicode {
        class.0
    }
}

impl Hash for Class {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ranges().for_each(|range| range.hash(state));
    }
}
