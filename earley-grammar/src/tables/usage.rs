//! Derives from the rules which terminals are brackets, which end a statement, and which are keywords.
//!
//! The facts are those of [`Usage`]. They are guesses from the shapes of rules, and may be wrong for an
//! unusual grammar: the runtime tries every suggestion and repair on the text before it offers one.

use earley_runtime::tables::{ABSENT, Symbol as Number, Usage, is_word};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::numbered::Numbered;
use crate::{
    cfg::{Cfg, Matcher, Role, Rule, Symbol, Terminal, TerminalId},
    writer::Writer,
};

/// Signs that pair up by their looks.
const MIRRORED: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

/// How deep a choice among literals may nest, and how many literals it may have, to count as one part.
const DEEPEST_CHOICE: usize = 3;
const WIDEST_CHOICE: usize = 64;

/// `source` is the grammar before precedence and flags have copied its rules.
pub(super) fn write(source: &Cfg, grammar: &Numbered<'_>, writer: &mut Writer) {
    let mut terminals = vec![[0, ABSENT]; Number::BUILT_IN];
    let Facts { usages, closers, .. } = Facts::new(source);
    let closers = closers.iter().map(|closer| closer.map_or(ABSENT, |closer| closer.symbol().0));
    terminals.extend(usages.iter().zip(closers).map(|(usage, closer)| [usage.0, closer]));
    writer.records(&terminals);

    let nonterminals = grammar.source.cfg.nonterminals.iter().enumerate();
    let (described, descriptions): (Vec<_>, Vec<_>) = nonterminals
        .filter_map(|(index, it)| Some(([grammar.symbol(index).0], it.description.as_deref()?)))
        .unzip();
    writer.records(&described);
    writer.strings(&descriptions);
}

/// What is known so far. The vectors of facts go by terminal.
struct Facts<'g> {
    cfg: &'g Cfg,
    usages: Vec<Usage>,
    closers: Vec<Option<TerminalId>>,
    /// By nonterminal: the terminals that it is a mere choice of, as `("+" | "-")` and `"pub"?` are.
    choices: Vec<Option<Vec<TerminalId>>>,
    /// By nonterminal: whether it has an empty rule.
    optional: Vec<bool>,
    /// Whether some terminal is not a literal.
    has_names: bool,
}

impl<'g> Facts<'g> {
    fn new(cfg: &'g Cfg) -> Self {
        let mut facts = Facts {
            cfg,
            usages: cfg.terminals.iter().map(by_spelling).collect(),
            closers: vec![None; cfg.terminals.len()],
            choices: find_choices(cfg),
            optional: vec![false; cfg.nonterminals.len()],
            has_names: cfg.terminals.iter().any(|terminal| spelling(terminal).is_none()),
        };
        for rule in cfg.rules.iter().filter(|rule| rule.body.is_empty()) {
            facts.optional[rule.head.index()] = true;
        }
        facts.pair_brackets();
        cfg.rules.iter().for_each(|rule| facts.find_leaders(rule));
        cfg.rules.iter().for_each(|rule| facts.find_punctuation(rule));
        facts.find_separators();
        facts
    }

    fn is(&self, terminal: TerminalId, usage: Usage) -> bool {
        self.usages[terminal.index()].has(usage)
    }

    fn add(&mut self, terminal: TerminalId, usage: Usage) {
        self.usages[terminal.index()] = self.usages[terminal.index()].or(usage);
    }

    /// The terminals that a part is, or is a choice of.
    fn terminals(&self, part: Symbol) -> Vec<TerminalId> {
        match part {
            Symbol::Terminal(terminal) => vec![terminal],
            Symbol::Nonterminal(choice) => self.choices[choice.index()].clone().unwrap_or_default(),
            Symbol::Error => Vec::new(),
        }
    }

    /// Brackets that mirror each other pair up wherever a rule has both. Other literals, such as `begin` and
    /// `end` or two quotes, do so only if neither ever stands without the other.
    fn pair_brackets(&mut self) {
        let cfg = self.cfg;
        let mut places = vec![Vec::new(); cfg.terminals.len()];
        for rule in &cfg.rules {
            for (at, part) in rule.body.iter().enumerate() {
                if let Symbol::Terminal(terminal) = *part {
                    places[terminal.index()].push((&rule.body[..], at));
                }
            }
        }
        for closer in (0..places.len()).map(TerminalId::from_index) {
            let Some(text) = spelling(&cfg.terminals[closer.index()]) else { continue };
            let mirror = MIRRORED.iter().find(|(_, right)| text.contains(*right) && !text.contains(is_word));
            let encloses = |opener: TerminalId| {
                places[opener.index()].iter().all(|&(body, at)| {
                    let is_closed = body.iter().skip(at + 2).any(|&part| part == Symbol::Terminal(closer));
                    is_closed || (opener == closer && at > 1 && body[..at].contains(&body[at]))
                })
            };
            let opener_of = |&(body, at): &(&[Symbol], usize)| {
                let mut before =
                    body[..at].iter().enumerate().rev().filter_map(|(place, part)| match *part {
                        Symbol::Terminal(it) => Some((place, it, spelling(&cfg.terminals[it.index()])?)),
                        _ => None,
                    });
                let found = before.find(|&(place, opener, spelled)| match mirror {
                    Some((left, _)) => spelled.contains(*left) && !spelled.contains(text),
                    None if self.is(closer, Usage::KEYWORD) => {
                        at + 1 == body.len() && self.is(opener, Usage::KEYWORD) && encloses(opener)
                    }
                    None => place <= 1 && looks_paired(spelled, text) && encloses(opener),
                });
                found.map(|(_, opener, _)| opener)
            };
            let openers: Vec<_> = places[closer.index()].iter().map(opener_of).collect();
            let is_quote = openers.contains(&Some(closer));
            if mirror.is_some() || is_quote || openers.iter().all(Option::is_some) {
                for opener in openers.into_iter().flatten() {
                    self.closers[opener.index()] = Some(closer);
                    self.add(opener, Usage::OPENER);
                    self.add(closer, Usage::CLOSER);
                }
            }
        }
    }

    fn find_leaders(&mut self, rule: &Rule) {
        if let [only] = rule.body[..]
            && self.choices[rule.head.index()].is_none()
        {
            self.terminals(only).into_iter().for_each(|terminal| self.add(terminal, Usage::WHOLE));
        }
        for &part in &rule.body[..rule.body.len().saturating_sub(1)] {
            // Where every word is listed, a choice of words is a part of speech, and begins no construct of its own.
            if self.has_names || matches!(part, Symbol::Terminal(_)) {
                self.terminals(part).into_iter().for_each(|terminal| self.add(terminal, Usage::LEADER));
            }
            if !matches!(part, Symbol::Nonterminal(it) if self.optional[it.index()]) {
                break;
            }
        }
    }

    /// A rule that begins with its own head is an operator's, unless it is that of a repeat.
    fn find_punctuation(&mut self, rule: &Rule) {
        let [first, ref middle @ .., last] = rule.body[..] else { return };
        if first == Symbol::Nonterminal(rule.head) && !self.is_repeat(rule) {
            return;
        }
        for terminal in self.terminals(last) {
            // A sign that can also begin something, as `++` can, is more likely an operator.
            let is_other = self.is(terminal, Usage::KEYWORD.or(Usage::CLOSER).or(Usage::LEADER));
            let text = spelling(&self.cfg.terminals[terminal.index()]);
            if (self.is(terminal, Usage::INSERTABLE) && !is_other) || text == Some(";") {
                self.add(terminal, Usage::TERMINATOR);
            }
        }
        for &part in middle {
            if let Symbol::Terminal(terminal) = part
                && self.is(terminal, Usage::SIGN)
                && !self.is(terminal, Usage::OPENER.or(Usage::CLOSER))
            {
                self.add(terminal, Usage::JOINT);
            }
        }
    }

    /// A grammar with commas may write its operators as lists too, so there only `,` and `;` count.
    fn find_separators(&mut self) {
        let cfg = self.cfg;
        let spelled = |text| cfg.terminals.iter().position(|terminal| spelling(terminal) == Some(text));
        let mut separators: Vec<_> =
            [",", ";"].into_iter().filter_map(spelled).map(TerminalId::from_index).collect();
        if spelled(",").is_none() {
            let lists = cfg.rules.iter().filter(|rule| self.is_repeat(rule) && rule.body.len() == 3);
            separators.extend(lists.flat_map(|rule| self.terminals(rule.body[1])));
        }
        separators.retain(|&separator| self.is(separator, Usage::SIGN.or(Usage::LAYOUT)));
        separators.into_iter().for_each(|separator| self.add(separator, Usage::SEPARATOR));
    }

    fn is_repeat(&self, rule: &Rule) -> bool {
        self.cfg.nonterminals[rule.head.index()].role == Role::Repeat
    }
}

/// Whether two signs could be a pair of quotes or angles: `'` and `'`, `<%` and `%>`, `«` and `»`.
fn looks_paired(opener: &str, closer: &str) -> bool {
    let is_angle = opener.contains('<') && closer.contains('>');
    let is_sign = !opener.contains(is_word);
    is_angle || (is_sign && (!closer.is_ascii() || opener.chars().rev().eq(closer.chars())))
}

/// Each round finds the nonterminals whose rules are empty, a terminal, or a choice of an earlier round.
fn find_choices(cfg: &Cfg) -> Vec<Option<Vec<TerminalId>>> {
    let mut choices: Vec<Option<Vec<TerminalId>>> = vec![None; cfg.nonterminals.len()];
    for _ in 0..DEEPEST_CHOICE {
        let mut found = vec![Some(Vec::new()); choices.len()];
        for rule in &cfg.rules {
            let terminals = match &rule.body[..] {
                [] => Some(&[][..]),
                [Symbol::Terminal(terminal)] => Some(std::slice::from_ref(terminal)),
                [Symbol::Nonterminal(choice)] => choices[choice.index()].as_deref(),
                _ => None,
            };
            match (&mut found[rule.head.index()], terminals) {
                (Some(choice), Some(more)) if choice.len() < WIDEST_CHOICE => choice.extend(more),
                (choice, _) => *choice = None,
            }
        }
        choices = found;
    }
    choices
}

/// The text of a literal, or of an `extern` token that the grammar writes as one.
fn spelling(terminal: &Terminal) -> Option<&str> {
    match &terminal.matcher {
        Matcher::Literal { text, .. } => Some(text),
        Matcher::Given => terminal.kind.strip_prefix('"')?.strip_suffix('"'),
        Matcher::Pattern(_) | Matcher::Layout => None,
    }
}

/// The facts that do not depend on the rules.
fn by_spelling(terminal: &Terminal) -> Usage {
    let sort = match (spelling(terminal), &terminal.matcher) {
        (Some(text), _) if text.contains(char::is_alphabetic) => Usage::KEYWORD,
        (Some(_), _) => Usage::SIGN,
        (_, Matcher::Layout) => Usage::LAYOUT,
        (_, Matcher::Pattern(pattern)) if pattern.immediate || is_wide(&pattern.regex) => Usage::WIDE,
        _ => Usage::default(),
    };
    let needs_text = match terminal.matcher {
        Matcher::Literal { .. } | Matcher::Layout => false,
        Matcher::Given => terminal.stack.is_some() && !terminal.insertable,
        Matcher::Pattern(_) => !terminal.insertable,
    };
    if needs_text { sort } else { sort.or(Usage::INSERTABLE) }
}

/// Whether a pattern has no delimiters: it can begin with a letter, and ends in a repeat that takes spaces.
fn is_wide(regex: &Hir) -> bool {
    (can_begin(regex, 'a') || can_begin(regex, 'A')) && runs_on(regex)
}

fn can_begin(regex: &Hir, letter: char) -> bool {
    match regex.kind() {
        HirKind::Concat(parts) => {
            let first_needed = parts.iter().position(|part| part.properties().minimum_len() != Some(0));
            parts
                .iter()
                .take(first_needed.map_or(usize::MAX, |at| at + 1))
                .any(|part| can_begin(part, letter))
        }
        HirKind::Class(_) => can_hold(regex, letter),
        other => other.subs().iter().any(|part| can_begin(part, letter)),
    }
}

fn runs_on(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Repetition(repeat) if repeat.max.is_none() => can_hold(&repeat.sub, ' '),
        HirKind::Concat(parts) => parts.last().is_some_and(runs_on),
        other => other.subs().iter().any(runs_on),
    }
}

/// Whether an ASCII character can stand anywhere in a match.
fn can_hold(regex: &Hir, character: char) -> bool {
    match regex.kind() {
        HirKind::Literal(literal) => literal.0.contains(&(character as u8)),
        HirKind::Class(Class::Unicode(class)) => {
            class.ranges().iter().any(|range| (range.start()..=range.end()).contains(&character))
        }
        other => other.subs().iter().any(|part| can_hold(part, character)),
    }
}
