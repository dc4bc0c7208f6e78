//! Gives each comment of the source to a definition: the one on whose lines it stands, or else the next.
//!
//! They are written as plain comments. As doc comments, whatever is indented in them would be run as a test.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::LINE_WIDTH;
use crate::{
    spec::{NameId, Spec},
    text::{Place, Source, escape::visible, is_blank},
};

/// A file, and an offset in it. Definitions that were made from one rule share its position.
type Position = (*const Source, usize);

pub(super) struct Comments<'s> {
    spec: &'s Spec,
    by_owner: FxHashMap<Position, Owned>,
    /// Those after the last definition of their file.
    last: Vec<String>,
}

/// The lines of a definition's comments.
#[derive(Default)]
pub(super) struct Owned {
    pub(super) before: Vec<String>,
    /// Each with its offset.
    pub(super) within: Vec<(usize, String)>,
}

impl<'s> Comments<'s> {
    pub(super) fn new(spec: &'s Spec) -> Comments<'s> {
        // A definition can go on elsewhere, as with ABNF's `=/`, so each alternative marks a start too.
        let mut starts = Vec::new();
        for owner in spec.order.iter().map(|&id| &spec[id]).filter(|owner| !owner.place.range.is_empty()) {
            let head = position(&owner.place);
            starts.push((head, head));
            starts.extend(owner.alternatives.iter().filter_map(|it| Some(((head.0, it.offset?), head))));
        }
        starts.sort_unstable();
        let mut comments = Comments { spec, by_owner: FxHashMap::default(), last: Vec::new() };
        for comment in &spec.comments {
            let (before, after) =
                starts.split_at(starts.partition_point(|(start, _)| *start < position(comment)));
            let in_file = |start: &&(Position, Position)| start.0.0 == position(comment).0;
            let (previous, next) = (before.last().filter(in_file), after.first().filter(in_file));
            match (previous, next) {
                (Some((_, owner)), _) if !stands_alone(comment) => comments.add_within(*owner, comment),
                (_, Some((start, owner))) if start == owner => {
                    comments.by_owner.entry(*owner).or_default().before.extend(lines(comment))
                }
                (_, Some((start, owner))) => comments
                    .by_owner
                    .entry(*owner)
                    .or_default()
                    .within
                    .extend(lines(comment).map(|line| (start.1, line))),
                (_, None) => comments.last.extend(lines(comment)),
            }
        }
        comments
    }

    fn add_within(&mut self, owner: Position, comment: &Place) {
        let lines = lines(comment).map(|line| (comment.range.start, line));
        self.by_owner.entry(owner).or_default().within.extend(lines);
    }

    /// If the definition `is_gone`, the comments within it say its name.
    pub(super) fn take(&mut self, id: NameId, is_gone: bool) -> Owned {
        let place = &self.spec[id].place;
        let mut owned =
            self.by_owner.remove(&position(place)).filter(|_| !place.range.is_empty()).unwrap_or_default();
        for (_, line) in owned.within.iter_mut().filter(|_| is_gone) {
            line.insert_str("//".len(), &format!(" {}:", visible(&self.spec[id].name)));
        }
        owned
    }

    pub(super) fn rest(&self) -> Option<String> {
        (!self.last.is_empty()).then(|| self.last.join("\n"))
    }
}

impl Owned {
    pub(super) fn all(self) -> Vec<String> {
        self.before.into_iter().chain(self.within.into_iter().map(|(_, line)| line)).collect()
    }
}

fn position(place: &Place) -> Position {
    (Arc::as_ptr(&place.source), place.range.start)
}

/// Whether only its own mark stands before it on its line, not far indented.
fn stands_alone(comment: &Place) -> bool {
    const DEEPEST: usize = 12;
    let before = comment.source.text[..comment.range.start].chars().rev().take_while(|&c| c != '\n');
    let before: Vec<char> = before.take(DEEPEST + 1).collect();
    before.len() <= DEEPEST
        && before.iter().filter(|&&c| !is_blank(c)).count() <= 2
        && !before.iter().any(|c| c.is_alphanumeric())
}

/// Without the marks that decorate a comment, and without blank lines at its ends.
fn lines(comment: &Place) -> impl Iterator<Item = String> {
    let text = comment
        .text()
        .trim_start_matches(['*', '/', ';', '#', '!'])
        .trim_end_matches('*')
        .trim_matches(is_blank);
    let line = |line: &str| {
        let line = line.trim_matches(is_blank);
        let line = line.strip_prefix("* ").unwrap_or(if line == "*" { "" } else { line });
        format!("// {}", visible(&line.replace('\t', " "))).trim_end().to_owned()
    };
    text.split('\n').map(line)
}

/// A remark as comment lines.
pub(super) fn wrapped(remark: &str) -> String {
    let (mut text, mut line) = (String::new(), String::from("//"));
    for word in visible(remark).split(' ') {
        if line.len() + word.len() > LINE_WIDTH {
            text += &(std::mem::replace(&mut line, "//".into()) + "\n");
        }
        line += &format!(" {word}");
    }
    text + &line + "\n"
}
