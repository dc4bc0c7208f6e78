//! Railroad diagrams: one for each named rule, in one SVG picture.

use earley_grammar::cfg::{Cfg, NonterminalId, Role, Rule, Symbol};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Terminal, VerticalGrid,
};

use crate::{
    grammar::{Grammar, rules_by_head},
    shape::Shape,
    text::escape::visible,
};

/// A group that lies deeper is drawn as its text.
const MAX_NESTING: usize = 16;

type Track = Box<dyn Node>;

struct Drawer<'g> {
    cfg: &'g Cfg,
    rules: Vec<Vec<&'g Rule>>,
}

impl Grammar {
    /// Draws the rules as railroad diagrams, in SVG.
    pub fn to_diagram(&self) -> String {
        let drawer =
            Drawer { cfg: self.cfg(), rules: rules_by_head(self.cfg(), |rule| rule.body != [Symbol::Error]) };
        let diagram = |item| {
            let track: Vec<Track> =
                vec![Box::new(SimpleStart), drawer.expansion(item, 0), Box::new(SimpleEnd)];
            LabeledBox::new(Sequence::new(track), Comment::new(visible(self.name(item)).into()))
        };
        Diagram::with_default_css(self.items().map(diagram).collect::<VerticalGrid<_>>()).to_string()
    }
}

impl Drawer<'_> {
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
        match body {
            [] => Box::new(Empty),
            _ => Box::new(body.iter().map(|&symbol| self.symbol(symbol, depth)).collect::<Sequence<_>>()),
        }
    }

    fn symbol(&self, symbol: Symbol, depth: usize) -> Track {
        match symbol {
            Symbol::Terminal(id) => {
                Box::new(Terminal::new(visible(&self.cfg.terminals[id.index()].name).into()))
            }
            Symbol::Nonterminal(id) if self.role(id) == Role::Item || depth == MAX_NESTING => {
                Box::new(NonTerminal::new(visible(&self.cfg.nonterminals[id.index()].name).into()))
            }
            Symbol::Nonterminal(id) => self.expansion(id, depth + 1),
            Symbol::Error => Box::new(Empty),
        }
    }

    fn role(&self, id: NonterminalId) -> Role {
        self.cfg.nonterminals[id.index()].role
    }
}
