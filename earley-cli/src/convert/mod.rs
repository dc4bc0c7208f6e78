//! Writes a grammar as `grammar!` source that accepts the same sentences.
//!
//! Rules that derive no text are left out, since the macro refuses them. The rest keep their order, their
//! weights, and their names as far as Rust allows.

mod names;
mod terminals;

use std::collections::VecDeque;

use earley_grammar::{
    bits::BitSet,
    cfg::{Cfg, NonterminalId, Role, Rule, Symbol},
    tables::graph,
};
use names::Names;
use terminals::{Spacing, Terminals};

use crate::{
    formats::{Format, native},
    grammar::{Grammar, rules_by_head},
    shape::Shape,
    shortest::Shortest,
    text::{Failure, Report, escape::visible},
};

const LINE_WIDTH: usize = 92;
/// A group that lies deeper becomes a rule of its own.
const MAX_NESTING: usize = 3;
/// Spelling out white space is quadratic in the parts at the start of a rule that can be empty.
const MAX_EMPTY_PARTS: usize = 100;

struct Writer<'g> {
    cfg: &'g Cfg,
    shortest: Shortest<'g>,
    /// The rules that derive text.
    rules: Vec<Vec<&'g Rule>>,
    worded: BitSet,
    terminals: Terminals,
    names: Names,
    /// Of the nonterminals that are written as rules.
    rule_names: Vec<Option<String>>,
    unwritten: VecDeque<NonterminalId>,
}

impl Grammar {
    /// The source of a `grammar!` call that accepts the same sentences.
    pub fn to_rust(&self) -> Result<String, Failure> {
        let stem = self.source.path.file_stem().unwrap_or_default().to_string_lossy();
        let module = names::module(&stem);
        if self.format == Format::Earley {
            return native::as_call(&self.source, self.name(self.start()), &module);
        }
        let items = Writer::new(self)?.items(self.start())?;
        let origin = format!("// Converted from {}.", visible(&self.source.file_name()));
        Ok(format!("{origin}\n{}", macro_call(&module, &items)))
    }
}

fn macro_call(module: &str, items: &str) -> String {
    let indented =
        items.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("        {line}\n") });
    format!("earley::grammar! {{\n    pub mod {module} {{\n{}    }}\n}}\n", indented.collect::<String>())
}

impl<'g> Writer<'g> {
    fn new(grammar: &'g Grammar) -> Result<Writer<'g>, Report> {
        let cfg = grammar.cfg();
        let shortest = Shortest::new(cfg, |_| true);
        shortest.rule_of(grammar.start()).ok_or_else(|| grammar.no_sentences())?;
        let rules = rules_by_head(cfg, |rule| shortest.of_body(&rule.body).is_some());
        let others =
            grammar.items().filter(|&item| item != grammar.start() && !rules[item.index()].is_empty());
        let unwritten: VecDeque<_> = [grammar.start()].into_iter().chain(others).collect();
        let mut names = Names::new();
        let mut rule_names = vec![None; cfg.nonterminals.len()];
        for item in &unwritten {
            rule_names[item.index()] = Some(names.fresh(grammar.name(*item)));
        }
        let terminals = Terminals::new(cfg, grammar.written.reading, &mut names)?;
        Ok(Writer { cfg, shortest, worded: worded(&rules), rules, terminals, names, rule_names, unwritten })
    }

    fn items(mut self, start: NonterminalId) -> Result<String, Report> {
        let mut lines = std::mem::take(&mut self.terminals.items);
        lines.extend((!lines.is_empty()).then(String::new));
        let wrapper = self.wrapper(start);
        let mut visibility = if wrapper.is_some() { "" } else { "pub " };
        lines.extend(wrapper);
        while let Some(id) = self.unwritten.pop_front() {
            let alternatives = self.alternatives(id)?;
            if !alternatives.is_empty() {
                lines.push(format!(
                    "{}{}",
                    std::mem::take(&mut visibility),
                    rule(&self.name(id), &alternatives)
                ));
            }
        }
        Ok(lines.join("\n"))
    }

    /// The entry point that takes the white space at the ends of the text. It takes the start's name too.
    fn wrapper(&mut self, start: NonterminalId) -> Option<String> {
        let (Spacing::AtTheEnd(space) | Spacing::Everywhere(space)) = &self.terminals.spacing else {
            return None;
        };
        let outer = self.rule_names[start.index()].take()?;
        let inner = self.names.fresh(&format!("{outer} body"));
        let mut alternatives = Vec::new();
        if let Spacing::AtTheEnd(_) = self.terminals.spacing {
            alternatives.push(format!("{inner} {space}?"));
        } else {
            let worded = self.can_have_words(Symbol::Nonterminal(start));
            alternatives.extend(worded.then(|| format!("{space}? {inner} {space}?")));
            alternatives.extend(self.can_be_empty(Symbol::Nonterminal(start)).then(|| format!("{space}?")));
        }
        self.rule_names[start.index()] = Some(inner);
        Some(format!("pub {}", rule(&outer, &alternatives)))
    }

    /// Gives a helper its name when it is first needed.
    fn name(&mut self, id: NonterminalId) -> String {
        let name = self.rule_names[id.index()].get_or_insert_with(|| {
            self.unwritten.push_back(id);
            self.names.fresh("Group")
        });
        name.clone()
    }

    fn alternatives(&mut self, id: NonterminalId) -> Result<Vec<String>, Report> {
        let mut alternatives = Vec::new();
        for rule in self.rules[id.index()].clone() {
            let bodies = match &self.terminals.spacing {
                Spacing::Everywhere(space) => self.spaced(&rule.body, &space.clone())?,
                _ => vec![self.sequence(&rule.body, 0)],
            };
            let weight =
                if rule.weight == 1.0 { String::new() } else { format!("#[weight({:?})] ", rule.weight) };
            let spell = |parts: Vec<String>| if parts.is_empty() { "()".into() } else { parts.join(" ") };
            alternatives.extend(bodies.into_iter().map(|parts| format!("{weight}{}", spell(parts))));
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, body: &[Symbol], depth: usize) -> Vec<String> {
        body.iter().flat_map(|&symbol| self.parts(symbol, depth)).collect()
    }

    fn parts(&mut self, symbol: Symbol, depth: usize) -> Vec<String> {
        let id = match symbol {
            Symbol::Nonterminal(id) => id,
            Symbol::Terminal(id) => return self.terminals.parts[id.index()].clone(),
            Symbol::Error => return Vec::new(),
        };
        let role = self.cfg.nonterminals[id.index()].role;
        if role == Role::Item || depth == MAX_NESTING {
            return vec![self.name(id)];
        }
        let (operand, operator) = match Shape::of(role, &self.rules[id.index()]) {
            Shape::Repeat { element, separator: [], optional } => (element, if optional { "*" } else { "+" }),
            Shape::Choice { arms, optional: true } if arms.len() == 1 => (arms[0], "?"),
            Shape::Choice { arms, optional: false } if arms.len() == 1 => {
                return self.sequence(arms[0], depth + 1);
            }
            _ => return vec![self.name(id)],
        };
        match &self.sequence(operand, depth + 1)[..] {
            [] => Vec::new(),
            [only] if !only.ends_with(['?', '*', '+']) => vec![format!("{only}{operator}")],
            parts => vec![format!("({}){operator}", parts.join(" "))],
        }
    }

    /// The bodies for a rule whose words have white space between them. Each nonterminal then stands for
    /// its texts that are not empty, and there is a body for each part that can hold the first word.
    fn spaced(&mut self, body: &[Symbol], space: &str) -> Result<Vec<Vec<String>>, Report> {
        let worded: Vec<_> = body.iter().copied().filter(|&symbol| self.can_have_words(symbol)).collect();
        let leading = worded.iter().take_while(|&&symbol| self.can_be_empty(symbol)).count();
        if leading > MAX_EMPTY_PARTS {
            return Err(Report::error(format!(
                "a rule begins with more than {MAX_EMPTY_PARTS} parts that can be empty"
            )));
        }
        let mut from = |first: usize| {
            let mut parts = self.parts(worded[first], 0);
            for &symbol in &worded[first + 1..] {
                let part = format!("{space} {}", self.parts(symbol, 0).concat());
                parts.push(if self.can_be_empty(symbol) { format!("({part})?") } else { part });
            }
            parts
        };
        Ok((0..worded.len().min(leading + 1)).map(&mut from).collect())
    }

    fn can_be_empty(&self, symbol: Symbol) -> bool {
        self.shortest.of(symbol) == Some(0)
    }

    fn can_have_words(&self, symbol: Symbol) -> bool {
        if let Symbol::Nonterminal(id) = symbol { self.worded[id.index()] } else { true }
    }
}

/// Which nonterminals derive some text that is not empty, by `rules` that all derive text.
fn worded(rules: &[Vec<&Rule>]) -> BitSet {
    let mut users = vec![Vec::new(); rules.len()];
    let mut with_terminals = Vec::new();
    for rule in rules.iter().flatten() {
        for symbol in &rule.body {
            match symbol {
                Symbol::Nonterminal(part) => users[part.index()].push(rule.head.index()),
                _ => with_terminals.push(rule.head.index()),
            }
        }
    }
    graph::reachable(&users, with_terminals)
}

fn rule(name: &str, alternatives: &[String]) -> String {
    let line = format!("rule {name} {{ {} }}", alternatives.join(", "));
    if line.len() <= LINE_WIDTH && !(alternatives.len() > 1 && line.contains("#[")) {
        return line;
    }
    let lines: String = alternatives.iter().map(|alternative| format!("    {alternative},\n")).collect();
    format!("rule {name} {{\n{lines}}}")
}
