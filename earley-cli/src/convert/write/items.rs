//! Rules as enums and structs, with names for their variants and fields.

use earley_grammar::cfg::Associativity;

use super::{
    LINE_WIDTH, Writer, indented,
    parts::{Part, Value},
};
use crate::{
    convert::names::{Names, camel_case, snake_case},
    spec::{Alternative, Expr, NameId},
};

/// Of the parts that a variant is named after.
const MOST_WISHES: usize = 3;

/// One alternative, spelled.
struct Case {
    attributes: String,
    /// The names that its variant could have, shortest first.
    wishes: Vec<String>,
    parts: String,
    comments: Vec<String>,
}

impl Writer<'_> {
    pub(super) fn rule(&mut self, id: NameId, name: &str) -> String {
        let alternatives = &self.spec[id].alternatives;
        let has_levels = alternatives.iter().any(|alternative| alternative.precedence.is_some());
        let mut cases: Vec<Case> =
            alternatives.iter().map(|it| self.alternative(id, name, it, has_levels)).collect();
        let mut comments = self.comments.take(id, false);
        if let (1, [Expr::Choice(arms)]) = (cases.len(), alternatives[0].body.parts()) {
            cases = arms.iter().map(|arm| self.case(arm, &[], name)).collect();
        } else if cases.len() > 1 {
            for (offset, line) in std::mem::take(&mut comments.within) {
                let begun = alternatives.partition_point(|it| it.offset.is_some_and(|start| start <= offset));
                cases[begun.saturating_sub(1)].comments.push(line);
            }
        }
        let visibility = if id == self.converted.start { "pub " } else { "" };
        let mut lines = comments.all();
        lines.push(format!("{visibility}{}", self.item(name, &cases)));
        lines.join("\n")
    }

    pub(super) fn helper_item(&mut self, name: &str, expr: &Expr) -> String {
        match expr {
            Expr::Class(_) => format!("token {name} = {};", self.pattern(expr)),
            Expr::End => format!("rule {name} {{ {} }}", self.end_test()),
            _ => {
                let cases: Vec<Case> = expr.arms().iter().map(|arm| self.case(arm, &[], name)).collect();
                self.item(name, &cases)
            }
        }
    }

    fn alternative(&mut self, id: NameId, name: &str, alternative: &Alternative, has_levels: bool) -> Case {
        let (parts, itself) = (alternative.body.parts(), Expr::Name(id));
        if let ([Expr::Choice(_)], 1) = (parts, self.spec[id].alternatives.len()) {
            return self.case(&Expr::EMPTY, &[], name);
        }
        let mut case = self.case(&alternative.body, &alternative.fields, name);
        let is_operator = parts.len() > 1 && [parts.first(), parts.last()].contains(&Some(&itself));
        if let Some(precedence) = alternative.precedence.filter(|_| is_operator) {
            let associativity = match precedence.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                Associativity::None => "nonassoc",
            };
            case.attributes += &format!("#[{associativity}({})] ", precedence.level);
        }
        if alternative.weight != 1.0 {
            case.attributes += &format!("#[weight({:?})] ", alternative.weight);
        }
        let texts: Vec<_> = parts.iter().map(|part| self.spec.fixed_text(part)).collect();
        match &alternative.label {
            Some(label) => case.wishes = vec![camel_case(label)],
            None if has_levels && texts == [Some("("), None, Some(")")] && parts[1] == itself => {
                case.wishes = vec!["_".into()]
            }
            None => {}
        }
        case
    }

    /// `fields` are the labels that the source gives.
    fn case(&mut self, body: &Expr, fields: &[(Expr, String)], owner: &str) -> Case {
        let parts = self.parts(body.parts(), owner, 0);
        let mut fields = fields.to_vec();
        let given = |(expr, _): &(&Expr, Part)| {
            let same = |field: &Expr| {
                field == *expr
                    || self
                        .spec
                        .fixed_text(field)
                        .is_some_and(|text| self.spec.fixed_text(expr) == Some(text))
            };
            fields.iter().position(|(field, _)| same(field)).map(|at| fields.remove(at).1)
        };
        let given: Vec<Option<String>> = parts.iter().map(given).collect();
        let parts: Vec<Part> = parts.into_iter().map(|(_, part)| part).collect();
        let labels = if self.is_typed { labels(&parts, &given, owner) } else { vec![None; parts.len()] };
        let labelled = |(part, label): (&Part, Option<String>)| {
            label.map_or(part.text.clone(), |label| format!("{label}:{}", part.text))
        };
        let texts: Vec<String> = parts.iter().zip(labels).map(labelled).collect();
        let text = if texts.is_empty() { "()".into() } else { texts.join(" ") };
        Case {
            attributes: String::new(),
            wishes: variant_wishes(&parts, owner),
            parts: text,
            comments: Vec::new(),
        }
    }

    fn item(&self, name: &str, cases: &[Case]) -> String {
        if let [Case { attributes, parts, .. }] = cases
            && attributes.is_empty()
            && self.is_typed
        {
            return format!("struct {name} = {parts};");
        }
        let variants = variant_names(cases);
        let spell = |(case, variant): (&Case, &String)| match !self.is_typed || *variant == case.parts {
            true => format!("{}{}", case.attributes, case.parts),
            false => format!("{}{variant} = {}", case.attributes, case.parts),
        };
        let spelled: Vec<String> = cases.iter().zip(&variants).map(spell).collect();
        let head = format!("{} {name}", if self.is_typed { "enum" } else { "rule" });
        let line = format!("{head} {{ {} }}", spelled.join(", "));
        if line.len() <= LINE_WIDTH
            && cases.iter().all(|case| case.attributes.is_empty() && case.comments.is_empty())
        {
            return line;
        }
        let lines = cases.iter().zip(spelled).map(|(case, spelled)| match &case.comments[..] {
            [only] if spelled.len() + only.len() <= LINE_WIDTH => format!("{spelled}, {only}\n"),
            comments => {
                comments.iter().map(|line| format!("{line}\n")).chain([format!("{spelled},\n")]).collect()
            }
        });
        format!("{head} {{\n{}}}", indented(&lines.collect::<String>()))
    }
}

/// One value needs no label. Several get one each, and so does one beside white space, which is then dropped.
fn labels(parts: &[Part], given: &[Option<String>], owner: &str) -> Vec<Option<String>> {
    let wanted: Vec<&Part> = parts.iter().filter(|part| part.is_wanted()).collect();
    let is_needed = wanted.len() > 1
        || parts.iter().any(|part| matches!(part.value, Value::Layout | Value::Keyword | Value::IfLabelled));
    let operands = match (&wanted[..], parts) {
        ([left, right] | [left, _, right], [first, _, .., last]) => {
            (left.text == right.text
                || parts.len() == 3 && [&left.text, &right.text].iter().any(|text| *text == owner))
                && [first, last].iter().all(|end| end.is_wanted() && !end.is_compound)
        }
        _ => false,
    };
    let mut names = Names::without(&[]);
    let label = |(at, (part, given)): (usize, (&Part, &Option<String>))| {
        let side = operands
            .then_some(at)
            .and_then(|at| if at == 0 { Some("left") } else { (at + 1 == parts.len()).then_some("right") });
        let wish = given.as_deref().or(side).unwrap_or(&part.wish);
        (is_needed && part.is_wanted()).then(|| names.fresh(&snake_case(wish)))
    };
    parts.iter().zip(given).enumerate().map(label).collect()
}

/// An alternative is known by its keywords and signs, and by the names in it other than its own item's.
fn variant_wishes(parts: &[Part], owner: &str) -> Vec<String> {
    let telling = parts.iter().filter(|part| {
        !part.wish.is_empty() && part.text != owner && (parts.len() == 1 || !part.wish.starts_with("close "))
    });
    let mut words: Vec<&Part> =
        telling.clone().filter(|part| part.value != Value::Layout).take(MOST_WISHES).collect();
    if words.is_empty() {
        words.extend(telling.take(1));
    }
    let name = |part: &&Part| {
        if part.text.starts_with(char::is_uppercase)
            && part.text.chars().all(char::is_alphanumeric)
            && parts.len() == 1
        {
            camel_case(&part.text)
        } else {
            camel_case(&part.wish)
        }
    };
    let wishes: Vec<String> =
        (1..=words.len()).map(|length| words[..length].iter().map(name).collect()).collect();
    let fallback = if parts.is_empty() { "Empty" } else { "Sequence" };
    if wishes.is_empty() { vec![fallback.into()] } else { wishes }
}

/// Each variant gets its shortest wish that no other has, or else a number.
fn variant_names(cases: &[Case]) -> Vec<String> {
    let mut counts = rustc_hash::FxHashMap::default();
    cases.iter().flat_map(|case| &case.wishes).for_each(|wish| *counts.entry(wish).or_insert(0) += 1);
    let mut names = Names::without(&[]);
    let name = |case: &Case| match case.wishes.iter().find(|wish| counts[wish] == 1).or(case.wishes.last()) {
        Some(wish) if wish != "_" => names.fresh(wish),
        _ => "_".into(),
    };
    cases.iter().map(name).collect()
}
