//! Derives tokens for a grammar of characters.
//!
//! Every regular rule starts as a token. `losses` finds the tokens for which the longest match might lose a
//! sentence, and those are *opened*: replaced by their parts, which are tokens in turn. That is repeated until
//! nothing can be lost. It always ends, since single characters in classes that do not overlap lose nothing.
//!
//! Two more steps make the result what a person would write. White space that may stand between any two tokens
//! becomes a `skip`. And a token that has structure, such as a choice of named rules, is opened if that is safe.

mod losses;
mod network;
mod output;
mod regular;
mod white_space;

use earley_grammar::tables::graph;
use rustc_hash::{FxHashMap, FxHashSet};

use self::{network::Network, regular::Regular};
use super::Converted;
use crate::{
    alphabet,
    spec::{Class, Count, Dfa, Expr, NameId, Spec, algebra::repeat},
    text::is_blank,
};

/// The steps that all analyses of one grammar may take.
const BUDGET: usize = 20_000_000;

/// An index into [`Deriver::tokens`].
type TokenId = usize;

/// Where white space may stand between all terminals, this token is that white space.
const SPACE: TokenId = 0;

struct Token {
    /// Its texts, without the empty one.
    pattern: Expr,
    dfa: Dfa,
    /// The rule that it was first made of, which names it.
    rule: Option<NameId>,
    shape: Shape,
}

/// Of two tokens that tie, the one with the greater shape is opened.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Character,
    Text,
    Pattern,
}

/// Which parts of the grammar are not tokens.
#[derive(Clone, Default)]
struct Plan {
    opened: FxHashSet<TokenId>,
    /// Rules that are no tokens, and whose users are none.
    kept_as_rules: FxHashSet<NameId>,
    only_characters: bool,
}

/// The rules that the start reaches, with tokens in place of their regular parts. A token is a name past the
/// grammar's own.
type Rules = FxHashMap<NameId, Vec<Expr>>;

struct Deriver<'c> {
    source: &'c Converted,
    regular: Regular,
    tokens: Vec<Token>,
    /// The token that each expression would be. Unnamed expressions with one language are one token.
    by_expr: FxHashMap<Expr, Option<TokenId>>,
    by_language: FxHashMap<Dfa, TokenId>,
    budget: usize,
}

/// Tokens that lose no sentence.
struct Solution {
    plan: Plan,
    rules: Rules,
    network: Network,
}

pub(super) fn derive(source: &Converted) -> Converted {
    let mut deriver = Deriver::new(source);
    let with_skip =
        deriver.regular.white_space_rule(&source.spec).and_then(|rule| deriver.solve_with_skip(rule));
    let skip = with_skip.as_ref().map(|(_, skip)| *skip);
    let solution =
        with_skip.map(|(solution, _)| solution).or_else(|| deriver.solve(Plan::default(), |_, _| true));
    match solution.map(|solution| deriver.open_structures(solution, skip)) {
        Some(solution) => {
            let Solution { rules, network, .. } = deriver.with_white_space_moved(solution, skip);
            deriver.output(&rules, Some(&network), skip)
        }
        None => single_characters(source),
    }
}

/// The conversion that needs no analysis.
pub(super) fn single_characters(source: &Converted) -> Converted {
    let mut deriver = Deriver::new(source);
    let mut plan = Plan { only_characters: true, ..Plan::default() };
    deriver.cut(&plan);
    plan.opened.extend(0..deriver.tokens.len());
    let rules = deriver.cut(&plan);
    let mut converted = deriver.output(&rules, None, None);
    converted
        .remarks
        .push("The grammar is too large for longer tokens to be derived, so each is one character.".into());
    converted
}

impl<'c> Deriver<'c> {
    fn new(source: &'c Converted) -> Deriver<'c> {
        let (by_expr, by_language) = Default::default();
        let regular = Regular::new(&source.spec);
        let mut deriver =
            Deriver { source, regular, tokens: Vec::new(), by_expr, by_language, budget: BUDGET };
        if deriver.regular.is_spaced {
            deriver.add_token(Expr::Class(Class::white_space()).repeated(Count::PLUS), None);
        }
        deriver
    }

    fn spec(&self) -> &'c Spec {
        &self.source.spec
    }

    /// Opens tokens until nothing can be lost. Gives up at one that it `may_open` not, or past the budget.
    fn solve(&mut self, mut plan: Plan, may_open: impl Fn(&Self, TokenId) -> bool) -> Option<Solution> {
        loop {
            let rules = self.cut(&plan);
            let space = self.regular.is_spaced.then_some(SPACE);
            let network = Network::new(&rules, self.source.start, self.spec().definitions.len(), space)?;
            let culprits = losses::culprits(&network, &self.tokens, &mut self.budget)?;
            if culprits.is_empty() {
                return Some(Solution { plan, rules, network });
            }
            if !culprits.iter().all(|&token| may_open(self, token)) || culprits.is_subset(&plan.opened) {
                return None;
            }
            plan.opened.extend(culprits);
        }
    }

    /// A solution in which the white space of this `rule` can be a skip, and its token.
    fn solve_with_skip(&mut self, rule: NameId) -> Option<(Solution, TokenId)> {
        let skip = self.token(&Expr::Name(rule))?;
        let users = graph::reachable(&self.spec().users(), [rule.index()]);
        let kept_as_rules = self.spec().ids().filter(|&id| id != rule && users[id.index()]).collect();
        let solution = self.solve(Plan { kept_as_rules, ..Plan::default() }, |_, token| token != skip)?;
        solution.network.allows_everywhere(skip).then_some((solution, skip))
    }

    fn open_structures(&mut self, mut solution: Solution, skip: Option<TokenId>) -> Solution {
        let has_structure = |deriver: &Self, token: TokenId| {
            let Token { rule, shape, .. } = deriver.tokens[token];
            Some(token) != skip
                && rule.is_some_and(|rule| deriver.regular.has_structure(deriver.spec(), rule, shape))
        };
        let mut tried = FxHashSet::default();
        loop {
            let Some(token) = solution
                .network
                .tokens()
                .filter(|token| !tried.contains(token) && has_structure(self, *token))
                .min()
            else {
                return solution;
            };
            tried.insert(token);
            let mut plan = solution.plan.clone();
            plan.opened.insert(token);
            let opened = self
                .solve(plan, has_structure)
                .filter(|it| skip.is_none_or(|skip| it.network.allows_everywhere(skip)));
            solution = opened.unwrap_or(solution);
        }
    }

    /// Settles which place takes white space, where two places for it can stand side by side.
    fn with_white_space_moved(&self, mut solution: Solution, skip: Option<TokenId>) -> Solution {
        let is_run = |&token: &TokenId| {
            Some(token) != skip && matches!(self.tokens[token].pattern, Expr::Repeat(_, Count::PLUS))
        };
        for space in (0..self.tokens.len()).filter(is_run).filter(|_| !self.regular.is_spaced) {
            if !self.regular.is_layout(&self.tokens[space].pattern) || !solution.network.is_contested(space) {
                continue;
            }
            let rules = white_space::moved_forward(
                &solution.rules,
                self.source.start,
                &solution.network,
                space,
                |token| self.name_of(token),
            );
            if let Some(network) =
                Network::new(&rules, self.source.start, self.spec().definitions.len(), None)
            {
                solution = Solution { rules, network, ..solution };
            }
        }
        solution
    }

    fn cut(&mut self, plan: &Plan) -> Rules {
        let mut opened: Vec<_> = plan
            .opened
            .iter()
            .copied()
            .filter(|&token| self.tokens[token].shape == Shape::Character)
            .collect();
        opened.sort_unstable();
        let atoms = atoms(
            &opened.iter().filter_map(|&token| self.tokens[token].pattern.as_class()).collect::<Vec<_>>(),
        );
        let (mut rules, mut pending) = (Rules::default(), vec![self.source.start]);
        while let Some(id) = pending.pop() {
            if id.index() < self.spec().definitions.len() && !rules.contains_key(&id) {
                let bodies: Vec<_> =
                    self.spec()[id].bodies().map(|body| self.cut_expr(body, plan, &atoms)).collect();
                pending.extend(bodies.iter().flat_map(Expr::names));
                rules.insert(id, bodies);
            }
        }
        rules
    }

    /// `atoms` are the pieces of the opened classes.
    fn cut_expr(&mut self, expr: &Expr, plan: &Plan, atoms: &[Class]) -> Expr {
        let is_kept = |id| id == self.source.start || plan.kept_as_rules.contains(&id);
        let token = if expr.names().any(is_kept) { None } else { self.token(expr) };
        let token =
            token.filter(|&token| !plan.only_characters || self.tokens[token].shape == Shape::Character);
        if let Some(token) = token {
            let class = self.tokens[token].pattern.as_class();
            let part = match class {
                _ if !plan.opened.contains(&token) => Some(self.name_of(token)),
                // A rule is opened into its alternatives first, which may be all that it takes.
                Some(class)
                    if !matches!(expr, Expr::Name(_)) || self.regular.is_long_list(self.spec(), expr) =>
                {
                    let pieces =
                        atoms.iter().filter(|atom| atom.chars().next().is_some_and(|c| class.contains(c)));
                    let pieces: Vec<_> =
                        pieces.filter_map(|atom| self.token(&Expr::class(atom.clone()))).collect();
                    Some(Expr::choice(pieces.into_iter().map(|piece| self.name_of(piece))))
                }
                _ => None,
            };
            if let Some(part) = part {
                return if self.regular.is_nullable(expr) { part.repeated(Count::OPTION) } else { part };
            }
        }
        match expr {
            Expr::Text { text, ignore_case } if text.chars().nth(1).is_some() => {
                self.letters(text, *ignore_case, plan, atoms)
            }
            // Only white space is in it, and that has been skipped.
            Expr::Text { .. } | Expr::Class(_) => Expr::NOTHING,
            Expr::Repeat(element, count) => repeat(self.cut_expr(element, plan, atoms), *count),
            _ => expr.map(|child| self.cut_expr(child, plan, atoms)),
        }
    }

    /// Where white space is skipped, tests keep it out from between the letters of a text.
    fn letters(&mut self, text: &str, ignore_case: bool, plan: &Plan, atoms: &[Class]) -> Expr {
        let (is_spaced, mut follows_blank, mut parts) = (self.regular.is_spaced, false, Vec::new());
        for c in text.chars() {
            if !(is_spaced && is_blank(c)) {
                parts.extend((is_spaced && !parts.is_empty()).then_some(Expr::Gap(follows_blank)));
                parts.push(self.cut_expr(&Expr::text(c, ignore_case), plan, atoms));
            }
            follows_blank = is_blank(c);
        }
        Expr::sequence(parts)
    }

    fn name_of(&self, token: TokenId) -> Expr {
        Expr::Name(NameId::from_index(self.spec().definitions.len() + token))
    }

    /// The token for the texts of `expr` that are not empty, if it can be one.
    fn token(&mut self, expr: &Expr) -> Option<TokenId> {
        if let Some(&known) = self.by_expr.get(expr) {
            return known;
        }
        let rule = if let Expr::Name(id) = expr { Some(*id) } else { None };
        let token = self.regular.pattern(expr).and_then(|pattern| self.add_token(pattern, rule));
        self.by_expr.insert(expr.clone(), token);
        token
    }

    fn add_token(&mut self, pattern: Expr, rule: Option<NameId>) -> Option<TokenId> {
        let spec = &self.regular.spec;
        let dfa = Dfa::new(spec, &pattern).filter(|dfa| !dfa.is_empty())?;
        let (shape, pattern) = match (spec.as_class(&pattern), spec.as_text(&pattern)) {
            (Some(class), _) => (Shape::Character, Expr::class(class)),
            (_, Some(text)) => (Shape::Text, text),
            _ => (Shape::Pattern, pattern),
        };
        let next = self.tokens.len();
        let keeps_own_name = rule.is_some() && shape == Shape::Pattern;
        let token = if keeps_own_name { next } else { *self.by_language.entry(dfa.clone()).or_insert(next) };
        if token == next {
            self.tokens.push(Token { pattern, dfa, rule, shape });
        }
        self.tokens[token].rule = self.tokens[token].rule.or(rule);
        Some(token)
    }
}

/// The largest classes that each lie wholly inside or wholly outside every one of these.
fn atoms(classes: &[Class]) -> Vec<Class> {
    let codes =
        |class: &Class| class.ranges().map(|(low, high)| u32::from(low)..u32::from(high) + 1).collect();
    let atoms =
        alphabet::cut(&classes.iter().map(codes).collect::<Vec<_>>()).map(|alphabet| alphabet.atoms());
    let class = |codes: Vec<std::ops::Range<u32>>| {
        let ranges: Vec<Class> =
            codes.into_iter().map(|range| Class::of_codes(range.start, range.end - 1)).collect();
        Class::of(ranges.iter().flat_map(Class::ranges))
    };
    atoms.unwrap_or_default().into_iter().map(class).filter(|atom| !atom.is_empty()).collect()
}
