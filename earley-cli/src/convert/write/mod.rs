//! Spells a grammar of tokens as `grammar!` source, in the order of its own source and with its comments.

mod comments;
mod items;
mod lexemes;
mod parts;

use std::collections::VecDeque;

use earley_grammar::tables::graph;
use rustc_hash::FxHashMap;

use self::comments::Comments;
use super::{Converted, names::Names};
use crate::{
    spec::{Expr, Input, Kind, NameId, Spec},
    text::escape::visible,
};

const LINE_WIDTH: usize = 92;
/// With more alternatives than this, the macro's bound on variants is near, and the rules get no types.
const MOST_TYPED: usize = 15_000;

/// The text of a module, but for the attributes that depend on the macro's checks.
pub(super) struct Source {
    /// What stands before the macro call.
    preamble: String,
    is_strict: bool,
    items: String,
}

struct Writer<'c> {
    converted: &'c Converted,
    spec: &'c Spec,
    names: Names,
    /// The Rust name of each definition that is written as an item.
    item_names: Vec<Option<String>>,
    /// Whether some rule uses each name.
    is_used: Vec<bool>,
    is_typed: bool,
    comments: Comments<'c>,
    /// The items made for groups and classes, and those of them that are not written yet.
    helpers: FxHashMap<Expr, String>,
    unwritten: VecDeque<(String, Expr)>,
}

impl Source {
    pub(super) fn new(converted: &Converted) -> Source {
        let spec = &converted.spec;
        let mut writer = Writer::new(converted);
        let mut preamble = format!("// Converted from {}.\n", visible(&spec.place.source.file_name()));
        converted.remarks.iter().for_each(|remark| preamble += &comments::wrapped(remark));
        let mut blocks: Vec<String> =
            spec.added_skips.iter().map(|skip| format!("skip {};", lexemes::raw_string(skip))).collect();
        if let Some((declaration, block)) = writer.extern_block() {
            preamble += &format!("\n{declaration}\n");
            blocks.push(block);
        }
        // A skip that the source does not have comes first. Skips lose every tie wherever they stand.
        let is_implied = |id: &&NameId| spec[**id].kind == Kind::Skip && spec[**id].place.range.is_empty();
        for &id in spec.order.iter().filter(is_implied).chain(spec.order.iter().filter(|id| !is_implied(id)))
        {
            blocks.extend(writer.definition(id));
            while let Some((name, expr)) = writer.unwritten.pop_front() {
                blocks.push(writer.helper_item(&name, &expr));
            }
        }
        blocks.extend(writer.comments.rest());
        let is_strict = spec.input == Input::Tokens { strict: true };

        Source { preamble, is_strict, items: joined(&blocks) }
    }

    /// As a file of items that the macro's passes can read.
    pub(super) fn items(&self, module: &str) -> String {
        format!("{}pub mod {module} {{\n{}\n}}", self.attributes(true, &[]), self.items)
    }

    pub(super) fn call(&self, module: &str, is_ordered: bool, allowed: &[&str]) -> String {
        let module = format!(
            "{}pub mod {module} {{\n{}}}",
            self.attributes(is_ordered, allowed),
            indented(&self.items)
        );
        format!("{}earley::grammar! {{\n{}}}\n", self.preamble, indented(&module))
    }

    fn attributes(&self, is_ordered: bool, allowed: &[&str]) -> String {
        let lints: Vec<_> = allowed.iter().map(|lint| format!("earley::{lint}")).collect();
        let allow = format!("allow({})", lints.join(", "));
        let all = [
            (is_ordered, "ordered"),
            (self.is_strict, "earley::strict_lexing"),
            (!lints.is_empty(), &*allow),
        ];
        all.iter()
            .filter(|(is_needed, _)| *is_needed)
            .map(|(_, attribute)| format!("#[{attribute}]\n"))
            .collect()
    }
}

impl<'c> Writer<'c> {
    fn new(converted: &'c Converted) -> Writer<'c> {
        let spec = &converted.spec;
        let mut is_used = vec![false; spec.definitions.len()];
        let rules = spec.defined(|definition| definition.is_rule());
        rules.iter().flat_map(|&id| spec[id].names()).for_each(|used| is_used[used.index()] = true);
        let alternatives: usize = rules.iter().map(|&id| spec[id].alternatives.len()).sum();
        let mut writer = Writer {
            converted,
            spec,
            names: Names::of_items(),
            item_names: vec![None; spec.definitions.len()],
            is_used,
            is_typed: alternatives <= MOST_TYPED,
            comments: Comments::new(spec),
            helpers: FxHashMap::default(),
            unwritten: VecDeque::new(),
        };
        writer.name_items(&rules);
        writer
    }

    /// The start has the first pick of names, and the pieces of patterns the last.
    fn name_items(&mut self, rules: &[NameId]) {
        let spec = self.spec;
        if spec.definitions.iter().any(|definition| matches!(definition.kind, Kind::Extern { .. })) {
            self.names.fresh(lexemes::EXTERN_TYPE);
        }
        let tokens = spec.order.iter().filter(|&&id| self.is_token_item(id)).copied().collect::<Vec<_>>();
        let in_patterns =
            graph::reachable(&spec.uses(), spec.defined(|it| it.is_lexeme()).iter().map(|id| id.index()));
        let pieces = self.named_pieces(|id| in_patterns[id.index()]);
        let groups = [
            (&[self.converted.start][..], "Rule"),
            (rules, "Rule"),
            (&tokens, "Token"),
            (&pieces, "Pattern"),
        ];
        for (id, suffix) in groups.iter().flat_map(|(ids, suffix)| ids.iter().map(move |id| (*id, suffix))) {
            self.item_names[id.index()].get_or_insert_with(|| match spec[id].kind {
                // The workbench reads the input of either grammar by these names.
                Kind::Extern { .. } if syn::parse_str::<syn::Ident>(&spec[id].name).is_ok() => {
                    self.names.fresh(&spec[id].name)
                }
                _ if spec[id].place.range.is_empty() => self.names.item(&lexemes::wish(spec, id), "Rule"),
                _ => self.names.item(&lexemes::wish(spec, id), suffix),
            });
        }
    }

    /// A definition with its comments. One that is no item of its own leaves only those.
    fn definition(&mut self, id: NameId) -> Option<String> {
        let item = match &self.item_names[id.index()] {
            Some(name) if self.spec[id].is_rule() => return Some(self.rule(id, &name.clone())),
            _ => self.lexeme(id),
        };
        let mut lines = self.comments.take(id, item.is_none()).all();
        lines.extend(item);
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

/// With a blank line on each side of a block of several lines.
fn joined(blocks: &[String]) -> String {
    let mut text = String::new();
    for (nth, block) in blocks.iter().enumerate() {
        let is_apart = nth > 0 && (block.contains('\n') || blocks[nth - 1].contains('\n'));
        text += if is_apart { "\n" } else { "" };
        text += &format!("{block}\n");
    }
    text
}

fn indented(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }).collect()
}
