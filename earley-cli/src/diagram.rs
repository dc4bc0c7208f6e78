//! Railroad diagrams, in SVG: one for each named rule, with links from a rule's uses to its own diagram.

use earley_grammar::cfg::{Cfg, NonterminalId, Role, Rule, Symbol};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal, VerticalGrid,
};

use crate::{
    grammar::{Grammar, rules_by_head},
    shape::Shape,
    text::escape::visible,
};

/// A group that lies deeper is drawn as its text.
const MAX_NESTING: usize = 16;
/// In pixels, as all widths here: that of the picture that `earley diagram` writes.
const WIDTH: i64 = 1100;
/// What a diagram's ends and frame take of its width, and what the rails around a group take.
const ENDS: i64 = 100;
const RAILS: i64 = 50;
const GAP: i64 = 10;

const LINK_STYLE: &str = "svg.railroad a:hover rect, svg.railroad a:focus rect { fill: white; }
svg.railroad g.labeledbox:target > rect { stroke: black; stroke-dasharray: none; fill-opacity: .25; }";

type Track = Box<dyn Node>;

pub(crate) struct Drawer<'g> {
    cfg: &'g Cfg,
    rules: Vec<Vec<&'g Rule>>,
    /// A sequence that would make a diagram wider goes on in another row.
    width: i64,
}

impl Grammar {
    /// Draws the rules as railroad diagrams, in SVG.
    pub fn to_diagram(&self) -> String {
        let drawer = Drawer::new(self.cfg(), WIDTH);
        let framed = |item| {
            let mut frame = LabeledBox::new(drawer.track(item), Comment::new(drawer.name(item)));
            frame.attr("id".into()).or_insert(anchor(item));
            frame
        };
        let mut diagram = sized(self.items().map(framed).collect::<VerticalGrid<_>>());
        diagram.add_default_css();
        diagram.add_css(LINK_STYLE);
        diagram.to_string()
    }
}

/// The id of the element that a link to this item leads to.
pub(crate) fn anchor(item: NonterminalId) -> String {
    format!("rule-{}", item.index())
}

/// With no size of its own, a browser would shrink a long picture to the height of its window.
fn sized<N: Node>(root: N) -> Diagram<N> {
    let mut diagram = Diagram::new(root);
    let geometry = diagram.compute_geometry();
    diagram.attr("width".into()).or_insert(geometry.width.to_string());
    diagram.attr("height".into()).or_insert(geometry.height.to_string());
    diagram
}

impl<'g> Drawer<'g> {
    pub(crate) fn new(cfg: &'g Cfg, width: i64) -> Drawer<'g> {
        Drawer { cfg, rules: rules_by_head(cfg, |rule| rule.body != [Symbol::Error]), width }
    }

    /// The diagram of one item, for a page that brings its own style.
    pub(crate) fn unstyled(&self, item: NonterminalId) -> String {
        sized(self.track(item)).to_string()
    }

    fn track(&self, item: NonterminalId) -> Sequence<Track> {
        Sequence::new(vec![Box::new(SimpleStart), self.expansion(item, 0), Box::new(SimpleEnd)])
    }

    fn expansion(&self, id: NonterminalId, depth: usize) -> Track {
        let (track, optional): (Track, _) = match Shape::of(self.role(id), &self.rules[id.index()]) {
            Shape::Choice { arms, .. } if arms.is_empty() => (Box::new(Empty), false),
            Shape::Choice { arms, optional } => {
                (Box::new(arms.iter().map(|arm| self.sequence(arm, depth)).collect::<Choice<_>>()), optional)
            }
            Shape::Repeat { element, separator, optional } => (
                Box::new(Repeat::new(self.sequence(element, depth), self.sequence(separator, depth))),
                optional,
            ),
        };
        if optional { Box::new(Optional::new(track)) } else { track }
    }

    fn sequence(&self, body: &[Symbol], depth: usize) -> Track {
        let room = self.width - ENDS - RAILS * (depth as i64 + 1);
        let mut rows: Vec<Sequence<Track>> = Vec::new();
        let mut taken = 0;
        for track in body.iter().map(|&symbol| self.symbol(symbol, depth)) {
            let width = track.compute_geometry().width + GAP;
            match rows.last_mut().filter(|_| taken + width <= room) {
                Some(row) => {
                    row.push(track);
                    taken += width;
                }
                None => {
                    rows.push(Sequence::new(vec![track]));
                    taken = width;
                }
            }
        }
        match rows.len() {
            0 => Box::new(Empty),
            1 => Box::new(rows.remove(0)),
            _ => Box::new(Stack::new(rows)),
        }
    }

    fn symbol(&self, symbol: Symbol, depth: usize) -> Track {
        let id = match symbol {
            Symbol::Terminal(id) => {
                return Box::new(Terminal::new(visible(&self.cfg.terminals[id.index()].name).into()));
            }
            Symbol::Error => return Box::new(Empty),
            Symbol::Nonterminal(id) => id,
        };
        let rules = &self.rules[id.index()];
        match self.role(id) {
            Role::Item if !rules.is_empty() => {
                Box::new(Link::new(NonTerminal::new(self.name(id)), format!("#{}", anchor(id))))
            }
            // A test matches no text, so it has no box.
            _ if rules.iter().any(|rule| rule.test.is_some()) => Box::new(Comment::new(self.name(id))),
            role if role == Role::Item || depth == MAX_NESTING => Box::new(NonTerminal::new(self.name(id))),
            _ => self.expansion(id, depth + 1),
        }
    }

    fn name(&self, id: NonterminalId) -> String {
        visible(&self.cfg.nonterminals[id.index()].name).into()
    }

    fn role(&self, id: NonterminalId) -> Role {
        self.cfg.nonterminals[id.index()].role
    }
}
