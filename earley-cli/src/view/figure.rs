//! What a picture shows: the top of a tree or a forest, as much as a reader can take in.

use earley_runtime::Span;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::offsets;
use crate::{
    run::Label,
    text::{
        escape::{clipped, markup, quoted, visible},
        is_blank,
    },
};

pub(super) const MAX_EDGES: usize = 400;
const LONGEST_CAPTION: usize = 28;
/// Of the pictures' monospaced font, in pixels.
const CHARACTER_WIDTH: f64 = 9.7;
const PADDING: f64 = 9.0;
pub(super) const BOX_HEIGHT: f64 = 28.0;
pub(super) const GAP: f64 = 12.0;

/// The root comes first, and the others in the order of their distance from it.
pub(super) struct Figure<'g> {
    pub(super) nodes: Vec<Shown<'g>>,
}

pub(super) struct Shown<'g> {
    /// Its number in the tree or forest.
    pub(super) id: usize,
    pub(super) label: Label<'g>,
    pub(super) span: Span,
    caption: String,
    /// The children in each of its readings.
    pub(super) readings: Vec<Vec<usize>>,
    pub(super) is_ambiguous: bool,
    /// What lies below it is left out.
    pub(super) is_folded: bool,
}

/// A node of the tree or forest that is drawn, whose children have the numbers that they have there.
pub(super) struct Found<'g> {
    pub(super) label: Label<'g>,
    pub(super) span: Span,
    /// `None` to leave them out.
    pub(super) readings: Option<Vec<Vec<usize>>>,
}

/// A picture in SVG.
pub(super) struct Drawing {
    pub(super) svg: String,
    /// In pixels.
    pub(super) width: f64,
}

impl<'g> Figure<'g> {
    /// The nodes nearest to `root`, with at most `room` edges.
    pub(super) fn explore(
        root: usize,
        text: &str,
        mut room: usize,
        mut find: impl FnMut(usize) -> Found<'g>,
    ) -> Figure<'g> {
        let (mut ids, mut places) = (vec![root], FxHashMap::from_iter([(root, 0)]));
        let mut nodes = Vec::new();
        while let Some(&id) = ids.get(nodes.len()) {
            let Found { label, span, readings } = find(id);
            let is_known = readings.is_some();
            let mut readings = readings.unwrap_or_default();
            let is_ambiguous = readings.len() > 1;
            let edges = readings.iter().map(|children| children.len().max(1)).sum();
            let left = room.checked_sub(edges).filter(|_| is_known);
            let text = text.get(span.start..span.end).unwrap_or_default();
            // A token's box shows its extent, so quotes are needed only around blanks.
            let mut caption = match label {
                Label::Token(layout) if text.is_empty() => layout.into(),
                Label::Token(_) if text.contains(is_blank) => quoted(&clipped(text, LONGEST_CAPTION)),
                Label::Token(_) => text.into(),
                Label::Rule { .. } => label.caption(text),
            };
            match left {
                Some(left) => room = left,
                None => {
                    (readings, caption) = (Vec::new(), format!("{caption} {}", quoted(&clipped(text, 12))))
                }
            }
            let mut place = |child| {
                *places.entry(child).or_insert_with(|| {
                    ids.push(child);
                    ids.len() - 1
                })
            };
            let readings =
                readings.into_iter().map(|children| children.into_iter().map(&mut place).collect());
            let caption = visible(&clipped(&caption, LONGEST_CAPTION)).into_owned();
            let is_folded = left.is_none();
            nodes.push(Shown {
                id,
                label,
                span,
                caption,
                readings: readings.collect(),
                is_ambiguous,
                is_folded,
            });
        }
        Figure { nodes }
    }

    /// Puts a dot after the nodes that `is_unfinished` picks, which stand for the first parts of a rule.
    pub(super) fn with_dots(mut self, is_unfinished: impl Fn(usize) -> bool) -> Figure<'g> {
        self.nodes.iter_mut().filter(|node| is_unfinished(node.id)).for_each(|node| node.caption += " •");
        self
    }
}

impl Shown<'_> {
    pub(super) fn children(&self) -> impl Iterator<Item = usize> {
        self.readings.iter().flatten().copied()
    }

    pub(super) fn is_token(&self) -> bool {
        matches!(self.label, Label::Token(_))
    }

    pub(super) fn width(&self) -> f64 {
        self.caption.width() as f64 * CHARACTER_WIDTH + 2.0 * PADDING
    }

    /// The box with its middle at `x` and `y`. Hovering shows its name and the text that it covers.
    pub(super) fn draw(&self, x: f64, y: f64, text: &str) -> String {
        let marks =
            [(self.is_token(), " token"), (self.is_ambiguous, " ambiguous"), (self.is_folded, " folded")];
        let class: String = marks.iter().filter(|(holds, _)| *holds).map(|(_, mark)| *mark).collect();
        let covered = text.get(self.span.start..self.span.end).unwrap_or_default();
        let (width, top) = (self.width(), y - BOX_HEIGHT / 2.0);
        format!(
            r#"<g class="node{class}" {}><title>{}</title><rect x="{:.0}" y="{top:.0}" width="{width:.0}" height="{BOX_HEIGHT}" rx="7"/><text x="{x:.0}" y="{y:.0}">{}</text></g>"#,
            offsets(self.span),
            markup(&format!("{}: {}", self.label.name(), quoted(&clipped(covered, 100)))),
            x - width / 2.0,
            markup(&self.caption),
        )
    }
}

/// A whole picture. The edges go first, so that they pass behind the boxes.
pub(super) fn svg(description: &str, width: f64, height: f64, edges: &str, boxes: &str) -> Drawing {
    let svg = format!(
        r#"<svg class="picture" role="img" aria-label="{description}" viewBox="0 0 {width:.0} {height:.0}" width="{width:.0}" style="min-width:{:.0}px">{edges}{boxes}</svg>"#,
        width * 0.6,
    );
    Drawing { svg, width }
}
