//! From a choice of tokens to a grammar that has them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Deriver, Rules, SPACE, Shape, Token, TokenId, network::Network};
use crate::{
    convert::{Converted, names::words_for},
    spec::{Class, Count, Dfa, Expr, Input, Kind, NameId, Spec, algebra::simplified},
};

impl Deriver<'_> {
    /// With no `network`, any token is taken to follow any other.
    pub(super) fn output(
        &self,
        rules: &Rules,
        network: Option<&Network>,
        skip: Option<TokenId>,
    ) -> Converted {
        let first_token = self.spec().definitions.len();
        let skip = skip.or(self.regular.is_spaced.then_some(SPACE));
        let named = rules
            .values()
            .flatten()
            .flat_map(Expr::names)
            .filter_map(|id| id.index().checked_sub(first_token));
        let mut used: Vec<TokenId> = named.chain(skip).collect();
        used.sort_unstable();
        used.dedup();

        let mut spec = self.spec().clone();
        spec.input = Input::Tokens { strict: false };
        for (index, token) in self.tokens.iter().enumerate() {
            let place = token
                .rule
                .filter(|_| Some(index) != skip)
                .map_or_else(|| spec.place.part(0..0), |rule| spec[rule].place.clone());
            spec.add(&self.wish(token), Kind::Undefined, place);
        }
        let id_of = |token: TokenId| NameId::from_index(first_token + token);
        let (literals, mut fragments) = (self.literals(&used, network), FxHashMap::default());
        for &token in &used {
            let pattern = self.with_fragments(&self.tokens[token].pattern, &mut spec, &mut fragments);
            spec.set_body(id_of(token), pattern);
            spec[id_of(token)].kind = match literals.contains(&token) {
                _ if Some(token) == skip => Kind::Skip,
                true => Kind::Literal,
                false => Kind::Token,
            };
            spec.order.push(id_of(token));
        }
        self.set_rules(&mut spec, rules, skip.map(id_of));

        let is_layout = |&&token: &&TokenId| {
            let Token { rule, pattern, shape, .. } = &self.tokens[token];
            *shape == Shape::Text && !literals.contains(&token)
                || self.regular.is_layout(&rule.map_or_else(|| pattern.clone(), Expr::Name))
        };
        let is_eager = |&&token: &&TokenId| network.is_some_and(|it| it.is_contested(token));
        let layout = used.iter().filter(is_layout).map(|&token| id_of(token)).collect();
        let eager = used.iter().filter(is_eager).map(|&token| id_of(token)).collect();
        Converted { spec, start: self.source.start, layout, eager, remarks: self.source.remarks.clone() }
    }

    /// Gives the rules their new bodies, and puts all definitions in the order of the source.
    fn set_rules(&self, spec: &mut Spec, rules: &Rules, skip: Option<NameId>) {
        let mut without_skip =
            |part: &Expr| skip.filter(|&skip| *part == Expr::Name(skip)).map(|_| Expr::EMPTY);
        for id in self.spec().ids() {
            let mut bodies = rules
                .get(&id)
                .into_iter()
                .flatten()
                .map(|body| simplified(&body.replaced(&mut without_skip)));
            spec.rewrite(id, |_| bodies.next().unwrap_or(Expr::NOTHING));
            spec[id].alternatives.retain(|alternative| alternative.body != Expr::NOTHING);
        }
        // A rule that has come down to one literal needs no name.
        let literal = |id: NameId| {
            Some(spec[id].body()).filter(|body| spec.fixed_text(body).is_some() && id != self.source.start)
        };
        let literals: FxHashMap<_, _> =
            rules.keys().filter_map(|&id| Some((Expr::Name(id), literal(id)?))).collect();
        for id in self.spec().ids() {
            spec.rewrite(id, |body| body.replaced(&mut |part| literals.get(part).cloned()));
            if !rules.contains_key(&id) || literals.contains_key(&Expr::Name(id)) {
                (spec[id].kind, spec[id].alternatives) = (Kind::Undefined, Vec::new());
            }
        }
        let mut order = std::mem::take(&mut spec.order);
        order.sort_by_key(|&id| {
            let place = &spec[id].place;
            (
                place.source.path != spec.place.source.path,
                place.range.start,
                spec[id].kind == Kind::Undefined,
                !place.range.is_empty(),
            )
        });
        spec.order = order;
    }

    /// A rule can be both opened and a piece of some token, so patterns use copies.
    fn with_fragments(
        &self,
        pattern: &Expr,
        spec: &mut Spec,
        fragments: &mut FxHashMap<NameId, NameId>,
    ) -> Expr {
        pattern.replaced(&mut |part| {
            let &Expr::Name(rule) = part else { return None };
            if !fragments.contains_key(&rule) {
                let body = self.with_fragments(&self.regular.spec[rule].body(), spec, fragments);
                let fragment =
                    spec.add(&self.spec()[rule].name, Kind::Fragment, self.spec()[rule].place.clone());
                spec.set_body(fragment, body);
                fragments.insert(rule, fragment);
            }
            Some(Expr::Name(fragments[&rule]))
        })
    }

    /// The tokens that can be written as literals. The lexer does not let a literal split a word that some pattern
    /// would go on with, so a text that the grammar lets a letter follow may have to be a pattern itself.
    fn literals(&self, used: &[TokenId], network: Option<&Network>) -> FxHashSet<TokenId> {
        let in_words = Class::of([('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z'), ('\u{80}', char::MAX)]);
        let dfa = |expr: Expr| Dfa::new(&self.regular.spec, &expr);
        let letter = dfa(Expr::Class(in_words.clone()));
        let begins_word = |token: TokenId| {
            letter.as_ref().is_none_or(|it| !it.common_steps(0, &self.tokens[token].dfa, 0).is_empty())
        };
        let (mut literals, mut patterns, mut at_risk) = (FxHashSet::default(), Vec::new(), Vec::new());
        for &token in used {
            let Some(Expr::Text { text, ignore_case }) =
                self.regular.spec.as_text(&self.tokens[token].pattern)
            else {
                patterns.push(token);
                continue;
            };
            literals.insert(token);
            let last_word = text.rsplit(|c| !in_words.contains(c)).next().unwrap_or_default();
            if !last_word.is_empty()
                && network.is_some_and(|network| network.followers(token).any(begins_word))
            {
                at_risk.push((token, dfa(Expr::text(last_word, ignore_case))));
            }
        }
        while let Some(pattern) = patterns.pop() {
            let pattern = &self.tokens[pattern].dfa;
            let goes_past = |text: &Dfa| {
                text.common_states(pattern)
                    .iter()
                    .any(|&(ours, theirs)| text.accepts(ours) && pattern.can_go_on(theirs))
            };
            for (token, _) in at_risk.extract_if(.., |(token, word)| {
                goes_past(&self.tokens[*token].dfa) || word.as_ref().is_none_or(goes_past)
            }) {
                literals.remove(&token);
                patterns.push(token);
            }
        }
        literals
    }

    /// What to call a token: after its rule, its text, or what it repeats.
    fn wish(&self, token: &Token) -> String {
        let class_name = |class: Class| {
            let only = |wanted: fn(&char) -> bool| class.chars().all(|c| wanted(&c));
            match () {
                () if only(char::is_ascii_digit) => "digit",
                () if only(|c| c.is_whitespace()) => "space",
                () if only(char::is_ascii_alphabetic) => "letter",
                () if only(char::is_ascii_punctuation) => "sign",
                () => "char",
            }
        };
        let first =
            token.pattern.descendants().find(|part| part.children().is_empty()).unwrap_or(&token.pattern);
        let element = match first {
            Expr::Name(id) => self.spec()[*id].name.clone(),
            Expr::Text { text, .. } => words_for(text),
            other => other.as_class().map_or("text", class_name).into(),
        };
        match (token.rule, &token.pattern) {
            (Some(rule), _) => self.spec()[rule].name.clone(),
            (None, Expr::Repeat(_, Count { min, max, .. })) if *max == Some(*min) => {
                format!("{} {element}s", words_for(&min.to_string()))
            }
            (None, _) if token.shape == Shape::Pattern => element + "s",
            (None, _) => element,
        }
    }
}
