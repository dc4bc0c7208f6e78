//! `syntax` on random grammars: any text is kept whole, and a sentence has the nodes of its typed tree.

use earley_grammar::{
    cfg::{Cfg, Choice, Role},
    tables::{self, Options, compile_with},
};
use earley_queries::syntax::{self, Syntax, SyntaxNode, SyntaxTables};
use earley_runtime::{
    Span,
    builder::{Builder, Built},
    engine::Engine,
    inlined::Interpreted,
    lexer::{Input, Token},
    tables::{ActionId, StackId},
};

use crate::support::{
    generator,
    random::{Random, seeds},
    sentences,
    written::show,
};

/// A node of a tree without its skips.
#[derive(Debug, PartialEq)]
struct Tree {
    kind: String,
    label: Option<String>,
    span: Span,
    children: Vec<Tree>,
}

impl Tree {
    fn of(node: SyntaxNode<'_, '_>) -> Tree {
        let children = node.children().filter(|child| !child.is_skip()).map(Tree::of).collect();
        Tree { kind: node.kind().into(), label: node.label().map(Into::into), span: node.span(), children }
    }

    /// Moves each empty node to the nearest place within its parent.
    fn move_into(&mut self, parent: Span) {
        if self.span.is_empty() {
            let place = self.span.start.clamp(parent.start, parent.end);
            self.span = Span::new(place, place);
        }
        let own = self.span;
        self.children.iter_mut().for_each(|child| child.move_into(own));
    }
}

/// Builds a typed tree from the actions of a grammar in which each terminal and rule has its own number as one.
/// A helper's value is the nodes within it.
struct Typed<'g> {
    cfg: &'g Cfg,
    stack: Vec<Vec<Tree>>,
}

impl Builder for Typed<'_> {
    fn token(&mut self, action: ActionId, token: Token) -> Built {
        let kind = self.cfg.terminals[action.index()].kind.clone();
        self.stack.push(vec![Tree { kind, label: None, span: token.span, children: Vec::new() }]);
        Ok(())
    }

    fn reduce(&mut self, action: ActionId, span: Span) -> Built {
        let rule = &self.cfg.rules[action.index()];
        let mut parts = self.stack.split_off(self.stack.len() - rule.body.len());
        for (part, label) in &rule.labels {
            parts[*part].iter_mut().for_each(|node| node.label = Some(label.clone()));
        }
        let children = parts.into_iter().flatten().collect();
        self.stack.push(match self.cfg.kind(rule) {
            Some(kind) => vec![Tree { kind, label: None, span, children }],
            None => children,
        });
        Ok(())
    }

    fn merge(&mut self, _: ActionId, _: usize) -> Built {
        unreachable!("the grammar merges nothing")
    }

    fn shelve(&mut self, _: StackId) -> usize {
        unreachable!("the grammar merges nothing")
    }

    fn unshelve(&mut self, _: StackId, _: usize, _: bool) {}
}

fn add_names_and_labels(cfg: &mut Cfg, random: &mut Random) {
    let nonterminals = &cfg.nonterminals;
    let of_items = cfg.rules.iter_mut().filter(|rule| nonterminals[rule.head.index()].role == Role::Item);
    for (number, rule) in of_items.enumerate() {
        rule.name = Some(format!("V{number}"));
        rule.labels =
            (0..rule.body.len()).filter(|_| random.one_in(2)).map(|it| (it, format!("l{it}"))).collect();
    }
}

fn with_own_actions(mut cfg: Cfg) -> Cfg {
    for (number, terminal) in cfg.terminals.iter_mut().enumerate() {
        terminal.action = Some(ActionId::from_index(number));
    }
    for (number, rule) in cfg.rules.iter_mut().enumerate() {
        rule.action = Some(ActionId::from_index(number));
    }
    cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = Choice::Ordered);
    cfg
}

/// The children of each node tile its span, and a skip is at neither end of any but the root's.
fn assert_lossless(syntax: &Syntax<'_>, text: &str, context: &dyn Fn() -> String) {
    assert_eq!(syntax.leaves().map(SyntaxNode::text).collect::<String>(), text, "{}", context());
    assert_eq!(syntax.root().text(), text, "{}", context());
    for node in syntax.root().descendants().filter(|node| node.children().next().is_some()) {
        let end = node.children().fold(node.span().start, |end, child| {
            assert_eq!((child.span().start, child.parent()), (end, Some(node)), "{}", context());
            child.span().end
        });
        assert_eq!(end, node.span().end, "{}", context());
        assert!(node == syntax.root() || node.text().trim() == node.text(), "{}", context());
    }
}

#[test]
fn any_text_is_kept_whole_and_a_sentence_has_the_nodes_of_its_typed_tree() {
    let (mut engine, mut sound, mut broken) = (Engine::new(), 0, 0);
    for seed in seeds(120) {
        let random = &mut Random::new(seed);
        let mut cfg = generator::grammar(random);
        add_names_and_labels(&mut cfg, random);
        let typed_cfg = with_own_actions(cfg.clone());
        let typed = compile_with(&typed_cfg, Options { deterministic: false, ..Options::default() }).unwrap();
        let compiled = compile_with(&cfg, Options { folding: seed % 4 != 0, ..Options::default() }).unwrap();
        let (grammar, names) = (compiled.tables(), tables::syntax::write(&compiled.expanded));
        for round in 0..8 {
            let mut sentence = sentences::sample(&cfg, random, 3 * round);
            (0..round % 3).for_each(|_| sentences::damage(&cfg, random, &mut sentence));
            let mut text = sentences::text(&cfg, &sentence) + random.pick(&["", " "]);
            if random.one_in(8) {
                text.insert(random.between(0, text.len()), '§');
            }
            let tree =
                syntax::read::<Interpreted>(&mut engine, grammar.start(0), SyntaxTables::new(&names), &text);
            let context = || format!("seed {seed}, {text:?}\n{}\n{tree:?}", show(&cfg));
            assert_lossless(&tree, &text, &context);

            let mut builder = Typed { cfg: &typed_cfg, stack: Vec::new() };
            let is_sound = engine.parse(typed.tables().start(0), Input::Text(&text), &mut builder).is_ok();
            let is_marked = tree.root().descendants().any(|node| node.is_error() || node.is_missing());
            assert_eq!((tree.errors().is_empty(), is_marked), (is_sound, !is_sound), "{}", context());
            *if is_sound { &mut sound } else { &mut broken } += 1;
            if is_sound {
                let mut expected = builder.stack.remove(0).remove(0);
                expected.span = Span::new(0, text.len());
                expected.move_into(expected.span);
                assert_eq!(Tree::of(tree.root()), expected, "{}", context());
            }
        }
    }
    assert!(seeds(120).count() < 120 || sound.min(broken) > 200, "{sound} sound and {broken} broken texts");
}
