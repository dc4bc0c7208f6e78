//! The right side of a rule, with the operators of all notations.

use super::{Class, NameId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Name(NameId),
    /// Never empty. It ignores case only if it has a letter.
    Text {
        text: String,
        ignore_case: bool,
    },
    Class(Class),
    /// With no parts, it matches the empty text.
    Sequence(Vec<Expr>),
    /// With no arms, it matches nothing.
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Count),
    /// The texts of the first that are not texts of the second. `lexical` removes it.
    Except(Box<[Expr; 2]>),
    /// The end of the input.
    End,
    /// Holds where white space was skipped, or where none was. Only `convert` makes it.
    Gap(bool),
}

/// How often a repeat takes its element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Count {
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
    /// Within a token, it stops as soon as it can.
    pub(crate) lazy: bool,
}

impl Count {
    pub(crate) const OPTION: Count = Count::new(0, Some(1));
    pub(crate) const STAR: Count = Count::new(0, None);
    pub(crate) const PLUS: Count = Count::new(1, None);

    pub(crate) const fn new(min: u32, max: Option<u32>) -> Count {
        Count { min, max, lazy: false }
    }

    pub(crate) fn of_sign(sign: char) -> Option<Count> {
        match sign {
            '?' => Some(Count::OPTION),
            '*' => Some(Count::STAR),
            '+' => Some(Count::PLUS),
            _ => None,
        }
    }

    /// The operator, as a regex has it.
    pub(crate) fn sign(self) -> String {
        let sign = match (self.min, self.max) {
            (0, Some(1)) => "?".into(),
            (0, None) => "*".into(),
            (1, None) => "+".into(),
            (min, None) => format!("{{{min},}}"),
            (min, Some(max)) if min == max => format!("{{{min}}}"),
            (min, Some(max)) => format!("{{{min},{max}}}"),
        };
        if self.lazy { sign + "?" } else { sign }
    }

    /// How many copies of the element it takes to write the repeat out.
    pub(crate) fn copies(self) -> usize {
        self.max.unwrap_or(self.min).max(1) as usize
    }

    /// The count that is left after one element.
    pub(crate) fn less_one(self) -> Count {
        Count { min: self.min.saturating_sub(1), max: self.max.map(|max| max.saturating_sub(1)), ..self }
    }
}

/// These constructors tidy what they are given, but keep the number of parses of every text.
impl Expr {
    pub(crate) const EMPTY: Expr = Expr::Sequence(Vec::new());
    pub(crate) const NOTHING: Expr = Expr::Choice(Vec::new());

    pub(crate) fn text(text: impl Into<String>, ignore_case: bool) -> Expr {
        let text = text.into();
        let ignore_case = ignore_case && text.to_lowercase() != text.to_uppercase();
        if text.is_empty() { Expr::EMPTY } else { Expr::Text { text, ignore_case } }
    }

    pub(crate) fn class(class: Class) -> Expr {
        match class.only() {
            Some(only) => Expr::text(only, false),
            None if class.is_empty() => Expr::NOTHING,
            None => Expr::Class(class),
        }
    }

    pub(crate) fn sequence(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts {
            if let Expr::Sequence(inner) = part { flat.extend(inner) } else { flat.push(part) }
        }
        if flat.len() == 1 { flat.remove(0) } else { Expr::Sequence(flat) }
    }

    pub(crate) fn choice(arms: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for arm in arms {
            if let Expr::Choice(inner) = arm { flat.extend(inner) } else { flat.push(arm) }
        }
        if flat.len() == 1 { flat.remove(0) } else { Expr::Choice(flat) }
    }

    pub(crate) fn repeated(self, count: Count) -> Expr {
        match (count.min, count.max) {
            (_, Some(0)) => Expr::EMPTY,
            (1, Some(1)) => self,
            _ => Expr::Repeat(Box::new(self), count),
        }
    }

    pub(crate) fn except(self, excluded: Expr) -> Expr {
        Expr::Except(Box::new([self, excluded]))
    }
}

impl Expr {
    /// The parts of a sequence. Anything else is its own one part.
    pub(crate) fn parts(&self) -> &[Expr] {
        if let Expr::Sequence(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// The arms of a choice. Anything else is its own one arm.
    pub(crate) fn arms(&self) -> &[Expr] {
        if let Expr::Choice(arms) = self { arms } else { std::slice::from_ref(self) }
    }

    pub(crate) fn children(&self) -> &[Expr] {
        match self {
            Expr::Sequence(children) | Expr::Choice(children) => children,
            Expr::Repeat(element, _) => std::slice::from_ref(element),
            Expr::Except(operands) => &**operands,
            Expr::Name(_) | Expr::Text { .. } | Expr::Class(_) | Expr::End | Expr::Gap(_) => &[],
        }
    }

    /// Itself and all within it, from left to right.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut ahead = vec![self];
        std::iter::from_fn(move || ahead.pop().inspect(|expr| ahead.extend(expr.children().iter().rev())))
    }

    pub(crate) fn depth(&self) -> usize {
        1 + self.children().iter().map(Expr::depth).max().unwrap_or(0)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = NameId> {
        self.descendants().filter_map(|expr| if let Expr::Name(id) = expr { Some(*id) } else { None })
    }

    /// The same operator over changed children.
    pub(crate) fn map(&self, mut change: impl FnMut(&Expr) -> Expr) -> Expr {
        match self {
            Expr::Sequence(parts) => Expr::sequence(parts.iter().map(change)),
            Expr::Choice(arms) => Expr::choice(arms.iter().map(change)),
            Expr::Repeat(element, count) => change(element).repeated(*count),
            Expr::Except(operands) => change(&operands[0]).except(change(&operands[1])),
            leaf => leaf.clone(),
        }
    }

    /// With each subexpression replaced for which `replacement` has one, outermost first.
    pub(crate) fn replaced(&self, replacement: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        replacement(self).unwrap_or_else(|| self.map(|child| child.replaced(replacement)))
    }

    /// The characters that it matches, if it is a class or a text of one character.
    pub(crate) fn as_class(&self) -> Option<Class> {
        match self {
            Expr::Class(class) => Some(class.clone()),
            Expr::Text { text, ignore_case } => Some(Class::letter(text.parse().ok()?, *ignore_case)),
            _ => None,
        }
    }
}
