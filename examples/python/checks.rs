//! What the grammar asks of a part after reading it. Each failure is an `Invalid` error at that part.

use super::ast::{Argument, Element, Enclosure, Expr, Exprs, Item, NamedExpr, Parameter};

type Checked = Result<(), &'static str>;

/// The left side of `=`, or what `for` binds.
pub fn targets(targets: &Exprs<'_>) -> Checked {
    match targets {
        Exprs::Expr(expr) | Exprs::Starred(expr) => assignable(expr, true),
        Exprs::Tuple { first, rest } => {
            target(first).and(rest.iter().copied().flatten().try_for_each(target))
        }
    }
}

/// One part of such a side, or what `with` binds.
pub fn target(target: &Item<'_>) -> Checked {
    let (Item::Expr(expr) | Item::Starred(expr)) = target;
    assignable(expr, true)
}

pub fn deleted(target: &Expr<'_>) -> Checked {
    assignable(target, false)
        .map_err(|_| "only a name, an attribute, an item or a list of them can be deleted")
}

/// The left side of `+=`, or what is annotated.
pub fn single_target(target: &Expr<'_>) -> Checked {
    match target {
        Expr::Name(..) | Expr::Attribute(..) | Expr::Subscript(..) => Ok(()),
        Expr::Enclosure(Enclosure::Parenthesized(NamedExpr::Expr(inner)), _) => single_target(inner),
        _ => Err("the target must be one name, attribute or item"),
    }
}

fn assignable(target: &Expr<'_>, allows_stars: bool) -> Checked {
    const MESSAGE: &str = "only a name, an attribute, an item or a list of them can be assigned to";
    let element = |element: &Element<'_>| match element {
        Element::Expr(expr) => assignable(expr, allows_stars),
        Element::Starred(expr) if allows_stars => assignable(expr, allows_stars),
        _ => Err(MESSAGE),
    };
    match target {
        Expr::Name(..) | Expr::Attribute(..) | Expr::Subscript(..) => Ok(()),
        Expr::Enclosure(enclosure, _) => match enclosure {
            Enclosure::Parenthesized(NamedExpr::Expr(inner)) => assignable(inner, allows_stars),
            Enclosure::Tuple { first, rest } => {
                element(first).and(rest.iter().copied().flatten().try_for_each(element))
            }
            Enclosure::List(elements) => elements.iter().copied().flatten().try_for_each(element),
            Enclosure::EmptyTuple => Ok(()),
            _ => Err(MESSAGE),
        },
        _ => Err(MESSAGE),
    }
}

pub fn arguments(arguments: &[Argument<'_>]) -> Checked {
    let (mut after_keyword, mut after_double_star) = (false, false);
    for argument in arguments {
        match argument {
            Argument::Positional(_) | Argument::Assignment(_) if after_keyword => {
                return Err("a positional argument follows a keyword argument");
            }
            Argument::Starred(_) if after_double_star => {
                return Err("a `*` argument follows a `**` argument");
            }
            Argument::Keyword { .. } => after_keyword = true,
            Argument::DoubleStarred(_) => (after_keyword, after_double_star) = (true, true),
            _ => {}
        }
    }
    Ok(())
}

pub fn parameters(parameters: &[Parameter<'_>]) -> Checked {
    let (mut after_default, mut after_slash, mut after_star) = (false, false, false);
    for (place, parameter) in parameters.iter().enumerate() {
        let next = parameters.get(place + 1);
        match parameter {
            Parameter::Plain { default: None, .. } if after_default && !after_star => {
                return Err("a parameter without a default follows one with a default");
            }
            Parameter::Plain { default, .. } => after_default |= default.is_some(),
            Parameter::Slash if place == 0 || after_slash || after_star => {
                return Err("`/` must stand once, after a parameter and before any `*`");
            }
            Parameter::Slash => after_slash = true,
            Parameter::Star if !matches!(next, Some(Parameter::Plain { .. })) => {
                return Err("a named parameter must follow a bare `*`");
            }
            Parameter::Star | Parameter::Starred { .. } if after_star => {
                return Err("`*` may stand only once");
            }
            Parameter::Star | Parameter::Starred { .. } => after_star = true,
            Parameter::DoubleStarred { .. } if next.is_some() => {
                return Err("a `**` parameter must be the last");
            }
            Parameter::DoubleStarred { .. } => {}
        }
    }
    Ok(())
}

pub fn bytes(literal: &str) -> Checked {
    if literal.is_ascii() { Ok(()) } else { Err("bytes can hold only ASCII characters") }
}
