//! From a grammar as written to the one that the engine runs.
//!
//! The written rules and nonterminals keep their numbers. Every rule and terminal gets its own number as
//! its action, so a builder sees the whole tree. Where the input is read character by character, the
//! terminals become atoms, and each character, class or longer text becomes an added nonterminal.

use earley_grammar::{
    cfg::{Cfg, Choice, Matcher, NonterminalId, Role, Symbol, TerminalId},
    partition::{Codes, Partition},
};
use earley_runtime::tables::{ActionId, StackId};
use rustc_hash::FxHashMap;

use super::scanner::{AFTER_SPACE, Scanner};
use crate::{
    alphabet::{self, spelling},
    grammar::Grammar,
    text::{Report, escape::quoted, is_blank},
    written::Reading,
};

#[derive(Debug)]
pub(crate) struct Runnable {
    pub(crate) cfg: Cfg,
    pub(crate) scanner: Scanner,
    added: FxHashMap<NonterminalId, Added>,
}

/// What an added nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Added {
    /// One character, with a rule for each atom that it can be. To the user it is a terminal.
    Class,
    /// A literal of several characters.
    Text,
}

/// One character of a written terminal.
#[derive(Clone, Debug)]
struct Letter {
    name: String,
    codes: Codes,
}

impl Runnable {
    pub(crate) fn new(grammar: &Grammar) -> Result<Runnable, Report> {
        let mut cfg = grammar.cfg().clone();
        cfg.entries.truncate(1);
        let mut runnable = Runnable { cfg, scanner: Scanner::Lexer, added: FxHashMap::default() };
        match grammar.written.reading {
            Reading::Lexer => {}
            Reading::Words => runnable.read_words(&grammar.written.aliases),
            Reading::Characters => runnable.read_characters(false)?,
            Reading::SpacedCharacters => runnable.read_characters(true)?,
        }
        runnable.report_everything();
        Ok(runnable)
    }

    pub(crate) fn added(&self, id: NonterminalId) -> Option<Added> {
        self.added.get(&id).copied()
    }

    pub(crate) fn added_names(&self) -> impl Iterator<Item = &str> {
        self.added.keys().map(|id| self.cfg.nonterminals[id.index()].name.as_str())
    }

    fn read_words(&mut self, aliases: &[(String, TerminalId)]) {
        let mut words: FxHashMap<_, _> = aliases.iter().cloned().collect();
        for (index, terminal) in self.cfg.terminals.iter_mut().enumerate() {
            if let Matcher::Literal { text, .. } = std::mem::replace(&mut terminal.matcher, Matcher::Given) {
                words.insert(text, TerminalId::from_index(index));
            }
        }
        self.scanner = Scanner::Words(words);
    }

    fn read_characters(&mut self, spaced: bool) -> Result<(), Report> {
        let written = std::mem::take(&mut self.cfg.terminals);
        let mut numbers = FxHashMap::default();
        let mut letters = Vec::new();
        let mut number = |letter: Letter| {
            *numbers.entry((letter.name.clone(), letter.codes.clone())).or_insert_with(|| {
                letters.push(letter);
                letters.len() - 1
            })
        };
        let spellings: Vec<Vec<usize>> = written
            .iter()
            .map(|terminal| {
                letters_of(&terminal.name, &terminal.matcher, spaced).into_iter().map(&mut number).collect()
            })
            .collect();
        let alphabet = alphabet::cut(&letters.iter().map(|letter| letter.codes.clone()).collect::<Vec<_>>())?;

        let written_rules = self.cfg.rules.len();
        let symbols = self.add_letters(&letters, &alphabet);
        let replacements: Vec<_> = std::iter::zip(&written, spellings)
            .map(|(terminal, spelling)| match spelling[..] {
                [only] => symbols[only],
                _ => {
                    self.add(&terminal.name, Added::Text, [spelling.iter().map(|&at| symbols[at]).collect()])
                }
            })
            .collect();
        for symbol in self.cfg.rules[..written_rules].iter_mut().flat_map(|rule| &mut rule.body) {
            if let Symbol::Terminal(id) = *symbol {
                *symbol = replacements[id.index()];
            }
        }
        let names = letters.into_iter().map(|letter| letter.name).collect();
        self.scanner = Scanner::Characters { alphabet, names, spaced };
        Ok(())
    }

    /// Gives the symbol of each letter. An atom is named by its number, which no user sees.
    fn add_letters(&mut self, letters: &[Letter], alphabet: &Partition) -> Vec<Symbol> {
        let atoms =
            (0..alphabet.firsts.len()).map(|atom| self.cfg.add_terminal(atom.to_string(), Matcher::Given));
        let atoms: Vec<_> = atoms.map(Symbol::Terminal).collect();
        std::iter::zip(letters, &alphabet.members)
            .map(|(letter, members)| {
                self.add(&letter.name, Added::Class, members.iter().map(|&at| vec![atoms[at]]))
            })
            .collect()
    }

    fn add(&mut self, name: &str, kind: Added, bodies: impl IntoIterator<Item = Vec<Symbol>>) -> Symbol {
        let head = self.cfg.add_nonterminal(name, Role::Item);
        self.added.insert(head, kind);
        for body in bodies {
            self.cfg.add_rule(head, body);
        }
        Symbol::Nonterminal(head)
    }

    fn report_everything(&mut self) {
        for (index, terminal) in self.cfg.terminals.iter_mut().enumerate() {
            terminal.insertable |= terminal.stack.is_none() && matches!(terminal.matcher, Matcher::Given);
            (terminal.action, terminal.stack) = (Some(ActionId::from_index(index)), Some(StackId(0)));
        }
        for (index, rule) in self.cfg.rules.iter_mut().enumerate() {
            rule.action = Some(ActionId::from_index(index));
        }
        for nonterminal in &mut self.cfg.nonterminals {
            // A forest holds every reading regardless. This lets an ambiguous repair have a tree too.
            (nonterminal.choice, nonterminal.stack) = (Choice::Ordered, Some(StackId(0)));
        }
    }
}

/// Where the input is `spaced`, the first letter may follow white space, and another must follow it
/// exactly if it does so in the terminal.
fn letters_of(name: &str, matcher: &Matcher, spaced: bool) -> Vec<Letter> {
    let spelling = spelling(matcher).into_iter();
    let Matcher::Literal { text, ignore_case } = matcher else {
        let either =
            |codes: Codes| [&codes[..], &if spaced { after_space(&codes) } else { Codes::new() }].concat();
        return spelling.map(|codes| Letter { name: name.into(), codes: either(codes) }).collect();
    };
    let mut letters = Vec::new();
    let mut follows_space = false;
    for (c, mut codes) in text.chars().zip(spelling) {
        if spaced && is_blank(c) {
            follows_space = true;
            continue;
        }
        let shifted = after_space(&codes);
        if std::mem::take(&mut follows_space) {
            codes = shifted;
        } else if spaced && letters.is_empty() {
            codes.extend(shifted);
        }
        let name = quoted(&c.to_string()) + if *ignore_case { "i" } else { "" };
        letters.push(Letter { name, codes });
    }
    letters
}

fn after_space(codes: &Codes) -> Codes {
    codes.iter().map(|range| range.start + AFTER_SPACE..range.end + AFTER_SPACE).collect()
}
