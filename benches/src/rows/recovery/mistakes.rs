//! Source code with one mistake of a kind that people make, and what a parser keeps of it.

use std::ops::Range;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

/// One kind of mistake.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    DeletedToken,
    /// A random token of the same text stands before another.
    InsertedToken,
    ReplacedToken,
    /// A line stops after one of its tokens.
    HalfTypedLine,
    RemovedCloser,
    RemovedQuote,
}

/// A text with one mistake.
pub struct Mistake {
    pub text: String,
    /// What was replaced, in the sound text.
    pub replaced: Range<usize>,
    /// The length of what stands there now.
    pub length: usize,
}

impl Kind {
    pub const ALL: [Kind; 6] = [
        Kind::DeletedToken,
        Kind::InsertedToken,
        Kind::ReplacedToken,
        Kind::HalfTypedLine,
        Kind::RemovedCloser,
        Kind::RemovedQuote,
    ];

    /// Makes this mistake at a random one of the `tokens` that allow it, if there is any.
    pub fn make(self, text: &str, tokens: &[Range<usize>], random: &mut Rng) -> Option<Mistake> {
        let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |length| at + length);
        let allows = |&at: &usize| match self {
            Kind::HalfTypedLine => {
                tokens.get(at + 1).is_some_and(|next| next.end <= line_end(tokens[at].end))
            }
            Kind::RemovedCloser => matches!(&text[tokens[at].clone()], ")" | "]" | "}"),
            Kind::RemovedQuote => {
                tokens[at].len() > 1 && text[tokens[at].clone()].ends_with(['"', '\'', '`'])
            }
            _ => true,
        };
        let places: Vec<usize> = (0..tokens.len()).filter(allows).collect();
        let at = random.choice(places)?;
        let (Range { start, end }, other) = (tokens[at].clone(), &text[random.choice(tokens)?.clone()]);
        let (replaced, new) = match self {
            Kind::DeletedToken | Kind::RemovedCloser => (start..end, ""),
            Kind::InsertedToken => (start..start, other),
            Kind::ReplacedToken => (start..end, other),
            Kind::HalfTypedLine => {
                let rest = tokens[at..].iter().take_while(|token| token.end <= line_end(end));
                (end..rest.last()?.end, "")
            }
            Kind::RemovedQuote => (end - 1..end, ""),
        };
        // Tokens must not run together, but a line keeps its indentation.
        let (before, after) = (&text[..replaced.start], &text[replaced.end..]);
        let pad = |is_tight: bool| if is_tight && !matches!(self, Kind::RemovedQuote) { " " } else { "" };
        let is_tight = [!before.ends_with(char::is_whitespace), !after.starts_with(char::is_whitespace)];
        let new = match new {
            "" => pad(is_tight[0] && is_tight[1]).to_owned(),
            _ => format!("{}{new}{}", pad(is_tight[0]), pad(is_tight[1])),
        };
        Some(Mistake { text: format!("{before}{new}{after}"), replaced, length: new.len() })
    }
}

impl Mistake {
    /// Where a stretch of the sound text now lies, unless the mistake touches it.
    pub fn untouched(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let moved = |at: usize| at - self.replaced.len() + self.length;
        if span.end < self.replaced.start {
            Some(span.clone())
        } else {
            (span.start > self.replaced.end).then(|| moved(span.start)..moved(span.end))
        }
    }
}

/// The statements of a tree: the kinds of the nodes that have each span.
#[derive(Default)]
pub struct Statements(FxHashMap<Range<usize>, FxHashSet<String>>);

impl Statements {
    pub fn add(&mut self, span: Range<usize>, kind: &str) {
        self.0.entry(span).or_default().insert(kind.to_owned());
    }

    /// The spans that are statements in both trees, so that both parsers are judged on the same.
    pub fn shared_with(&self, other: &Statements) -> Vec<Range<usize>> {
        self.0.keys().filter(|span| other.0.contains_key(span)).cloned().collect()
    }

    /// How many of `spans` a mistake leaves untouched, and how many of those have lost their node in `damaged`.
    pub fn losses(&self, spans: &[Range<usize>], mistake: &Mistake, damaged: &Statements) -> (usize, usize) {
        let kept = spans.iter().filter_map(|span| {
            let now = mistake.untouched(span)?;
            Some(damaged.0.get(&now).is_some_and(|kinds| kinds.is_superset(&self.0[span])))
        });
        kept.fold((0, 0), |(untouched, lost), is_kept| (untouched + 1, lost + usize::from(!is_kept)))
    }
}
