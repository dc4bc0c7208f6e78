//! Rewrites the regular parts of a grammar so that our lexer finds the tokens that the notation's own would.
//!
//! Most definitions stay as they are written. One is rebuilt from its automaton only where it has `A - B` or the
//! end of the input in it, where a lazy repeat would stop elsewhere, or where an earlier skip must beat it.

use earley_grammar::tables::graph::Components;
use rustc_hash::FxHashSet;

use super::{
    Class, Dfa, Expr, Input, Kind, NameId, Spec,
    algebra::{simplified, without_end_recursion},
    dfa::Laziness,
};
use crate::text::{Report, escape::quoted};

/// The depths to which a recursive token is written out. The first whose automaton is small enough is used.
const UNROLLINGS: [usize; 5] = [16, 8, 4, 2, 1];

/// Each literal is compared with each pattern before it.
const MAX_PATTERNS: usize = 2_000;

/// What is known of a regular expression, with all its names written out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measure {
    pub(crate) size: usize,
    depth: usize,
    pub(crate) is_nullable: bool,
    pub(crate) has_lazy: bool,
    has_end: bool,
}

impl Measure {
    const MAX_SIZE: usize = 100_000;
    /// A level can be two in a regex, and the `regex` crate allows 250.
    const MAX_DEPTH: usize = 120;

    /// `None` if the expression is too large, or uses a name that has no measure in `known`.
    pub(crate) fn of(expr: &Expr, known: &[Option<Measure>]) -> Option<Measure> {
        let children: Option<Vec<_>> =
            expr.children().iter().map(|child| Measure::of(child, known)).collect();
        let children = children?;
        let mut measure = Measure {
            size: children.iter().map(|child| child.size).sum::<usize>() + 1,
            depth: children.iter().map(|child| child.depth).max().unwrap_or(0) + 1,
            is_nullable: false,
            has_lazy: children.iter().any(|child| child.has_lazy),
            has_end: children.iter().any(|child| child.has_end),
        };
        match expr {
            Expr::Name(id) => {
                measure = known.get(id.index())?.map(|it| Measure { depth: it.depth + 1, ..it })?
            }
            Expr::Text { text, .. } => measure.size = text.len(),
            Expr::Class(_) => {}
            Expr::Sequence(_) => measure.is_nullable = children.iter().all(|child| child.is_nullable),
            Expr::Choice(_) => measure.is_nullable = children.iter().any(|child| child.is_nullable),
            Expr::Repeat(_, count) => {
                measure.size = measure.size.saturating_mul(count.copies());
                measure.is_nullable = count.min == 0 || children[0].is_nullable;
                measure.has_lazy |= count.lazy;
            }
            Expr::End => (measure.is_nullable, measure.has_end) = (true, true),
            Expr::Except(_) | Expr::Gap(_) => return None,
        }
        (measure.size <= Measure::MAX_SIZE && measure.depth <= Measure::MAX_DEPTH).then_some(measure)
    }
}

struct Pass<'s> {
    spec: &'s mut Spec,
    /// Of each name that is regular, once it has been visited.
    measures: Vec<Option<Measure>>,
}

pub(super) fn make_exact(spec: &mut Spec) -> Result<(), Report> {
    let has_except =
        |id| spec[id].bodies().flat_map(Expr::descendants).any(|it| matches!(it, Expr::Except(_)));
    if !matches!(spec.input, Input::Tokens { .. }) && !spec.ids().any(has_except) {
        return Ok(());
    }
    for id in spec.defined(|it| it.is_lexeme() || it.kind == Kind::Fragment) {
        let body = without_end_recursion(id, &spec[id].body());
        spec.set_body(id, body);
    }
    let mut pass = Pass { measures: vec![None; spec.definitions.len()], spec };
    let uses = pass.spec.uses();
    let components = Components::new(&uses);
    for members in &components.members {
        let is_recursive = components.on_cycle(&uses, members[0]);
        pass.visit(
            &members.iter().map(|&member| NameId::from_index(member)).collect::<Vec<_>>(),
            is_recursive,
        )?;
    }
    if matches!(pass.spec.input, Input::Tokens { .. }) { pass.settle_lexemes() } else { Ok(()) }
}

impl Pass<'_> {
    /// Visits names that all use one another, after all others that they use.
    fn visit(&mut self, members: &[NameId], is_recursive: bool) -> Result<(), Report> {
        for &id in members {
            self.subtract_within(id)?;
        }
        for &id in members.iter().filter(|&&id| !self.spec[id].is_rule()).collect::<Vec<_>>() {
            self.drop_dead_parts(id);
        }
        let first = members[0];
        let are_rules = members.iter().any(|&id| self.spec[id].is_rule());
        match (is_recursive, are_rules) {
            (true, false) => return self.unroll(members),
            (_, true) if matches!(self.spec.input, Input::Tokens { .. }) => {}
            (true, true) => {}
            (false, _) => {
                self.measures[first.index()] = Measure::of(&self.spec[first].body(), &self.measures)
            }
        }
        Ok(())
    }

    /// Removes what matches nothing, such as half of a surrogate pair. A regex may not have that in it.
    fn drop_dead_parts(&mut self, id: NameId) {
        let is_dead = |part: &Expr| match part {
            Expr::Name(used) => self.spec[*used].bodies().all(|body| *body == Expr::NOTHING),
            _ => *part == Expr::NOTHING,
        };
        let body = self.spec[id].body();
        if body.descendants().any(is_dead) {
            let body = simplified(&body.replaced(&mut |part| is_dead(part).then_some(Expr::NOTHING)));
            self.spec.set_body(id, body);
        }
    }

    fn subtract_within(&mut self, id: NameId) -> Result<(), Report> {
        for index in 0..self.spec[id].alternatives.len() {
            let body = self.subtracted(id, &self.spec[id].alternatives[index].body)?;
            self.spec[id].alternatives[index].body = body;
        }
        Ok(())
    }

    fn subtracted(&self, owner: NameId, expr: &Expr) -> Result<Expr, Report> {
        let mut fault = None;
        let inner = expr.map(|child| {
            self.subtracted(owner, child).unwrap_or_else(|report| {
                fault.get_or_insert(report);
                Expr::NOTHING
            })
        });
        let Expr::Except(operands) = fault.map_or(Ok(&inner), Err)? else { return Ok(inner) };
        let place = self.spec.place_of(expr).unwrap_or(&self.spec[owner].place).clone();
        if self.spec[owner].is_rule() && matches!(self.spec.input, Input::Tokens { .. }) {
            let report = Report::error("`-` takes texts away from texts, and cannot stand among tokens");
            return Err(report.at(place).help("give this part a rule of its own after `@terminals`"));
        }
        let [kept, excluded] = operands.each_ref().map(|operand| self.dfa(&self.unrecursed(operand)));
        kept.zip(excluded).and_then(|(kept, excluded)| kept.minus(&excluded)?.to_expr()).ok_or_else(|| {
            let report = Report::error("`-` needs a regular part on each side, and not too large a one");
            report.at(place).help("neither side may use a rule that has itself within it")
        })
    }

    /// With each rule that is recursive only at its ends written as a repeat.
    fn unrecursed(&self, expr: &Expr) -> Expr {
        expr.replaced(&mut |part| match part {
            Expr::Name(id) if self.measures[id.index()].is_none() => {
                Some(without_end_recursion(*id, &self.spec[*id].body()))
            }
            _ => None,
        })
    }

    fn dfa(&self, expr: &Expr) -> Option<Dfa> {
        Measure::of(expr, &self.measures)?;
        Dfa::new(self.spec, expr)
    }

    /// Writes out tokens that have themselves within them, such as nested comments.
    fn unroll(&mut self, members: &[NameId]) -> Result<(), Report> {
        let unrolled = |depth| {
            let mut bodies = vec![Expr::NOTHING; members.len()];
            for _ in 0..depth {
                let within = |part: &Expr| {
                    let member = members.iter().position(|&id| *part == Expr::Name(id))?;
                    Some(bodies[member].clone())
                };
                let deeper =
                    members.iter().map(|&id| simplified(&self.spec[id].body().replaced(&mut { within })));
                bodies = deeper
                    .map(|body| Measure::of(&body, &self.measures).map(|_| body))
                    .collect::<Option<_>>()?;
            }
            bodies.iter().all(|body| self.dfa(body).is_some()).then_some((depth, bodies))
        };
        const MAX_MEMBERS: usize = 32;
        let mut depths = UNROLLINGS.into_iter().filter(|_| members.len() <= MAX_MEMBERS);
        let (depth, bodies) = depths.find_map(unrolled).ok_or_else(|| self.too_large(members[0]))?;
        for (&id, body) in members.iter().zip(bodies) {
            self.measures[id.index()] = Measure::of(&body, &self.measures);
            self.spec.set_body(id, body);
        }
        let first = &self.spec[members[0]];
        let message = format!("`{}` has itself within it, and is matched only {depth} deep", first.name);
        let help = "a pattern cannot count; in `grammar!`, a `then` function finds the end of such a token";
        self.spec.reports.push(Report::warning(message).at(first.place.clone()).help(help));
        Ok(())
    }

    fn too_large(&self, id: NameId) -> Report {
        let report = Report::error(format!("`{}` is too large or too deep for a token", self.spec[id].name));
        report.at(self.spec[id].place.clone()).help("split it into several tokens")
    }

    /// In the notations, the earliest definition wins a tie. In our lexer, literals beat patterns and patterns
    /// beat skips. So a text is a literal only if it would have won, and a token loses what an earlier skip matches.
    fn settle_lexemes(&mut self) -> Result<(), Report> {
        let (mut skips, mut patterns, mut texts) = (Vec::new(), Vec::new(), FxHashSet::default());
        let mut settled = Vec::new();
        for id in self.spec.defined(|definition| definition.is_lexeme()) {
            if skips.len() + patterns.len() > MAX_PATTERNS {
                return Err(Report::error(format!("the grammar has more than {MAX_PATTERNS} patterns"))
                    .at(self.spec[id].place.clone()));
            }
            let is_skip = self.spec[id].kind == Kind::Skip;
            let (mut body, dfa) =
                self.exact(id, if is_skip { &[] } else { &skips }).ok_or_else(|| self.too_large(id))?;
            let text = self.spec.as_text(body.as_ref().unwrap_or(&Expr::Name(id))).filter(|_| !is_skip);
            let is_first = |text: &Expr| {
                let Expr::Text { text, ignore_case } = text else { return false };
                // Each text is noted as it is, and in lower case for those that ignore case to find.
                let [exact, caseless, any] =
                    [quoted(text), text.to_lowercase() + "i", text.to_lowercase() + "?"];
                let is_taken =
                    texts.contains(&caseless) || texts.contains(if *ignore_case { &any } else { &exact });
                texts.extend([if *ignore_case { caseless } else { exact }, any]);
                !is_taken
                    && dfa.as_ref().is_some_and(|dfa| !patterns.iter().any(|earlier| dfa.overlaps(earlier)))
            };
            match text.filter(is_first) {
                Some(text) => (self.spec[id].kind, body) = (Kind::Literal, Some(text)),
                None if is_skip => skips.extend(dfa),
                None => patterns.extend(dfa),
            }
            settled.extend(body.map(|body| (id, body)));
        }
        for (id, body) in settled {
            self.replace_lexeme(id, body);
        }
        Ok(())
    }

    /// The new body that a token or skip needs, if any, and its automaton, unless that is very large.
    fn exact(&self, id: NameId, earlier_skips: &[Dfa]) -> Option<(Option<Expr>, Option<Dfa>)> {
        let (measure, name) = (self.measures[id.index()]?, Expr::Name(id));
        let is_plain = !measure.is_nullable && !measure.has_end;
        let Some(mut dfa) = Dfa::with_laziness(self.spec, &name, Laziness::AfterLazyRepeat) else {
            return (is_plain && !measure.has_lazy).then_some((None, None));
        };
        let mut is_exact = is_plain && (!measure.has_lazy || self.dfa(&name).as_ref() == Some(&dfa));
        for skip in earlier_skips {
            if dfa.overlaps(skip) {
                (dfa, is_exact) = (dfa.minus(skip)?, false);
            }
        }
        if is_exact && !dfa.is_empty() {
            return Some((None, Some(dfa)));
        }
        let dfa = dfa.without_empty()?;
        Some((Some(dfa.to_expr()?), Some(dfa)))
    }

    /// Other tokens that use this one as a piece keep its body as it was written.
    fn replace_lexeme(&mut self, id: NameId, body: Expr) {
        let spec = &mut *self.spec;
        if spec[id].kind != Kind::Literal || spec.as_text(&Expr::Name(id)).is_none() {
            let users = spec.defined(|user| !user.is_rule() && user.names().any(|used| used == id));
            if !users.is_empty() {
                let piece = spec.add(&spec[id].name.clone(), Kind::Fragment, spec[id].place.clone());
                spec.set_body(piece, spec[id].body());
                let mut to_piece = |part: &Expr| (*part == Expr::Name(id)).then_some(Expr::Name(piece));
                users.into_iter().for_each(|user| spec.rewrite(user, |body| body.replaced(&mut to_piece)));
            }
        }
        if body == Expr::NOTHING {
            spec[id].kind = Kind::Undefined;
        }
        spec.set_body(id, body);
    }
}

impl Spec {
    /// The one [`Expr::Text`] that an expression with a [`Measure`] spells, as `S E T` does where each of those
    /// is a letter in both cases.
    pub(crate) fn as_text(&self, expr: &Expr) -> Option<Expr> {
        let mut letters = Vec::new();
        self.spell(expr, &mut letters)?;
        let spelled = |ignore_case| {
            let text = letters.iter().map(|class| {
                class.chars().take(3).last().filter(|&c| Class::letter(c, ignore_case) == *class)
            });
            text.collect::<Option<String>>()
                .filter(|text| !text.is_empty())
                .map(|text| Expr::text(text, ignore_case))
        };
        let as_written = match expr {
            Expr::Name(id) => self[*id].body(),
            _ => expr.clone(),
        };
        if matches!(as_written, Expr::Text { .. }) {
            Some(as_written)
        } else {
            spelled(false).or(spelled(true))
        }
    }

    /// The characters that an expression with a [`Measure`] matches, if each of its texts is one character.
    pub(crate) fn as_class(&self, expr: &Expr) -> Option<Class> {
        let union = |arms: &mut dyn Iterator<Item = &Expr>| {
            let classes: Vec<Class> = arms.map(|arm| self.as_class(arm)).collect::<Option<_>>()?;
            Some(Class::of(classes.iter().flat_map(Class::ranges)))
        };
        match expr {
            Expr::Name(id) => union(&mut self[*id].bodies()),
            Expr::Choice(arms) => union(&mut arms.iter()),
            _ => expr.as_class(),
        }
    }

    /// Adds a class for each character, if the expression is a fixed sequence of classes.
    fn spell(&self, expr: &Expr, letters: &mut Vec<Class>) -> Option<()> {
        match expr {
            Expr::Name(id) if self[*id].alternatives.len() == 1 => {
                self.spell(&self[*id].alternatives[0].body, letters)?
            }
            Expr::Text { text, ignore_case } => {
                letters.extend(text.chars().map(|c| Class::letter(c, *ignore_case)))
            }
            Expr::Sequence(parts) => parts.iter().try_for_each(|part| self.spell(part, letters))?,
            Expr::Repeat(element, count) if count.max == Some(count.min) => {
                (0..count.min).try_for_each(|_| self.spell(element, letters))?;
            }
            _ => letters.push(self.as_class(expr)?),
        }
        Some(())
    }
}
