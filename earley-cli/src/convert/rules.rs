//! Tidies the rules: drops what the macro would refuse, and writes recursive lists as repeats.

use earley_grammar::tables::graph;

use crate::{
    spec::{
        Count, Expr, Kind, NameId, Spec,
        algebra::{concat, repeat, simplified, without_end_recursion},
    },
    text::Report,
};

/// The most names that a remark lists.
const MOST_NAMES: usize = 12;

/// Afterwards every rule derives some text and is reached from the start. Gives remarks on what was left out.
pub(super) fn tidy(spec: &mut Spec, start: NameId) -> Result<Vec<String>, Report> {
    let has_text = with_text(spec);
    if !has_text[start.index()] {
        let error =
            Report::error(format!("`{}` derives no text", spec[start].name)).at(spec[start].place.clone());
        return Err(error.help("give it a rule that comes to an end"));
    }
    let rules = spec.defined(|definition| definition.is_rule());
    let replacement = |id: NameId| match &spec[id].alternatives[..] {
        _ if !has_text[id.index()] => Some(Expr::NOTHING),
        [only] if spec[id].kind == Kind::Inline && only.body.descendants().nth(1).is_none() => {
            Some(only.body.clone())
        }
        _ => None,
    };
    let replacements: Vec<_> = spec.ids().map(replacement).collect();
    let mut replace =
        |part: &Expr| if let Expr::Name(id) = part { replacements[id.index()].clone() } else { None };
    for &id in &rules {
        spec.rewrite(id, |body| simplified(&body.replaced(&mut replace)));
        spec[id].alternatives.retain(|alternative| alternative.body != Expr::NOTHING);
        fold_list(spec, id);
    }
    let reached = graph::reachable(&spec.uses(), [start.index()]);
    let (mut endless, mut unreached) = (Vec::new(), Vec::new());
    for id in rules.into_iter().filter(|id| !reached[id.index()]) {
        if std::mem::replace(&mut spec[id].kind, Kind::Undefined) == Kind::Rule {
            if has_text[id.index()] { &mut unreached } else { &mut endless }.push(spec[id].name.clone());
        }
        spec[id].alternatives.clear();
    }
    let remark = |(why, mut names): (&str, Vec<String>)| {
        if names.len() > MOST_NAMES {
            names.splice(MOST_NAMES.., [format!("and {} more", names.len() - MOST_NAMES)]);
        }
        (!names.is_empty()).then(|| format!("Left out, since {why}: {}.", names.join(", ")))
    };
    Ok([("the start does not reach them", unreached), ("they derive no text", endless)]
        .into_iter()
        .filter_map(remark)
        .collect())
}

/// Which names match some input, when a rule uses them.
fn with_text(spec: &Spec) -> Vec<bool> {
    fn matches(expr: &Expr, has_text: &[bool]) -> bool {
        match expr {
            Expr::Name(id) => has_text[id.index()],
            Expr::Choice(arms) => arms.iter().any(|arm| matches(arm, has_text)),
            Expr::Repeat(_, Count { min: 0, .. }) => true,
            _ => expr.children().iter().all(|part| matches(part, has_text)),
        }
    }
    let is_token = |id: NameId| matches!(spec[id].kind, Kind::Token | Kind::Literal | Kind::Extern { .. });
    let mut has_text: Vec<bool> = spec.ids().map(is_token).collect();
    let mut pending: Vec<(NameId, &Expr)> = spec
        .ids()
        .filter(|&id| spec[id].is_rule())
        .flat_map(|id| spec[id].bodies().map(move |body| (id, body)))
        .collect();
    let mut users = vec![Vec::new(); has_text.len()];
    for &(id, body) in &pending {
        body.names().for_each(|used| users[used.index()].push((id, body)));
    }
    while let Some((id, body)) = pending.pop() {
        if !has_text[id.index()] && matches(body, &has_text) {
            has_text[id.index()] = true;
            pending.append(&mut users[id.index()]);
        }
    }
    has_text
}

/// Writes `L = X | L "," X` and its like as a repeat, so that its value is a `Vec` of any length.
fn fold_list(spec: &mut Spec, id: NameId) {
    let is_marked = spec[id]
        .alternatives
        .iter()
        .any(|it| it.precedence.is_some() || it.label.is_some() || it.weight != 1.0);
    if is_marked || !spec[id].names().any(|used| used == id) {
        return;
    }
    let body = with_repeat_last(without_end_recursion(id, &spec[id].body()));
    let is_operator = |part: &Expr| match part {
        Expr::Name(used) if spec[*used].is_rule() => spec[*used].alternatives.len() > 1,
        Expr::Choice(_) => true,
        _ => spec.fixed_text(part).is_some_and(|text| ["+", "-", "*", "/"].contains(&text)),
    };
    let is_list = matches!(body, Expr::Repeat(..))
        || (1..body.parts().len()).any(|at| {
            separated(&body.parts()[..=at])
                .is_some_and(|(element, separator)| element.len() == at && !separator.iter().any(is_operator))
        });
    if is_list && !body.names().any(|used| used == id) {
        spec.set_body(id, body);
    }
}

/// `(X S)* X` is `X (S X)*`.
fn with_repeat_last(body: Expr) -> Expr {
    let [Expr::Repeat(turn, Count::STAR), rest @ ..] = body.parts() else { return body };
    let common = std::iter::zip(turn.parts(), rest).take_while(|(a, b)| a == b).count();
    let (element, separator) = turn.parts().split_at(common);
    let turn = repeat(concat([separator, element].concat()), Count::STAR);
    concat([element, &[turn], &rest[common..]].concat())
}

/// The `X` and the `S` of parts that end in `X (S X)*`. `X` is as long as it can be.
pub(super) fn separated(parts: &[Expr]) -> Option<(&[Expr], &[Expr])> {
    let (Expr::Repeat(turn, Count::STAR), before) = parts.split_last()? else { return None };
    let turn = turn.parts();
    let common =
        std::iter::zip(before.iter().rev(), turn.iter().skip(1).rev()).take_while(|(a, b)| a == b).count();
    let (separator, element) = turn.split_at(turn.len() - common);
    (common > 0).then_some((element, separator))
}

/// A rule has only `?`, `*` and `+`, so `2*4X` becomes `X X (X X?)?`.
pub(super) fn write_out_counts(spec: &mut Spec) {
    for id in spec.defined(|definition| definition.is_rule()) {
        for index in 0..spec[id].alternatives.len() {
            let body = spec[id].alternatives[index].body.clone();
            spec[id].alternatives[index].body = without_counts(spec, id, &body);
        }
    }
}

fn without_counts(spec: &mut Spec, owner: NameId, expr: &Expr) -> Expr {
    let inner = expr.map(|child| without_counts(spec, owner, child));
    let Expr::Repeat(element, count) = &inner else { return inner };
    if count.copies() == 1 {
        return inner;
    }
    let mut named = |body: Expr| {
        if body.descendants().nth(2).is_none() {
            return body;
        }
        let id = spec.add(&format!("{} part", spec[owner].name), Kind::Rule, spec[owner].place.clone());
        spec.set_body(id, body);
        Expr::Name(id)
    };
    let element = named((**element).clone());
    let (copies, rest) = match count.max {
        Some(max) => {
            let option = |rest, _| named(Expr::sequence([element.clone(), rest])).repeated(Count::OPTION);
            (count.min, (count.min..max).fold(Expr::EMPTY, option))
        }
        None => (count.min - 1, element.clone().repeated(Count::PLUS)),
    };
    Expr::sequence(std::iter::repeat_n(element, copies as usize).chain([rest]))
}
