//! The whole text as an untyped tree.
//!
//! The engine reports the derivation to [`builder`], from the deterministic mode as for `parse`, and [`gaps`]
//! adds the text between the tokens. A text that is no sentence is repaired first. The result is one vector
//! of [`node`]s, which [`view`] walks by their links, so nothing here recurses.

mod builder;
mod gaps;
mod node;
mod tables;
mod view;

use alloc::{vec, vec::Vec};

use earley_runtime::{Span, engine::Engine, inlined::Inlined, limits::Limit, tables::Start};

use self::{builder::TreeBuilder, node::Node, tables::Kind};
pub use self::{
    tables::SyntaxTables,
    view::{Syntax, SyntaxNode},
};
use crate::recovery::{Insertions, Rebuilding, Recovery};

/// Offsets and links have 32 bits.
const MOST: usize = u32::MAX as usize - 1;

/// The tree of any text. `I` is the code that was generated for the grammar.
pub fn read<'i, I: Inlined>(
    engine: &mut Engine,
    start: Start<'_>,
    tables: SyntaxTables<'i>,
    text: &'i str,
) -> Syntax<'i> {
    let too_large =
        |engine: &Engine| vec![engine.limits.error(Limit::Size, Span::default()).located(Some(text))];
    let (nodes, errors) = match (text.len() <= MOST).then(|| derive::<I>(engine, start, tables, text)) {
        Some((nodes, errors)) if nodes.as_ref().is_none_or(|nodes| nodes.len() <= MOST) => (nodes, errors),
        _ => (None, too_large(engine)),
    };
    let nodes = nodes.unwrap_or_else(|| {
        let whole = Span::new(0, text.len());
        let mut nodes = vec![Node::leaf(Kind::ERROR, whole)];
        Node::push_parent(&mut nodes, 0, tables.entry_kind(start.entry), whole);
        nodes
    });
    Syntax { tables, text, nodes, errors }
}

/// The nodes of the first reading of the text, or else of its cheapest repair. At a limit there are none.
fn derive<I: Inlined>(
    engine: &mut Engine,
    start: Start<'_>,
    tables: SyntaxTables<'_>,
    text: &str,
) -> (Option<Vec<Node>>, Vec<earley_runtime::Error>) {
    let mut grammar = *start.tables;
    grammar.all_ordered = true;
    let mut recovery =
        Recovery::of_text(grammar.start(start.entry), text, Insertions::Any, Rebuilding::Freely);
    loop {
        let mut builder = TreeBuilder::<I>::new(&grammar, tables, text);
        let is_built = recovery.build::<I>(engine, &mut builder);
        if !recovery.wants_another() {
            return (is_built.then(|| builder.finish(text.len())), recovery.into_errors());
        }
    }
}
