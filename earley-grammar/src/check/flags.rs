//! Checks the declarations and the uses of flags.
//!
//! Afterwards each use names a declared flag, or has been reported.

use rustc_hash::FxHashSet;

use crate::{
    cfg::FlagValues,
    diagnostic::{Diagnostic, Lint},
    model::Model,
    spelling,
    syntax::tree::{Flag, FlagValue, PartKind, Syntax},
    tables::Compiled,
};

/// Each flag is one bit of a [`FlagValues`].
const MAX_FLAGS: usize = u64::BITS as usize;

pub(crate) fn check(syntax: &Syntax, diagnostics: &mut Vec<Diagnostic>) {
    if let Some(flag) = syntax.flags.get(MAX_FLAGS) {
        let error =
            Diagnostic::error(&flag.name.location, format!("a grammar has at most {MAX_FLAGS} flags"));
        return diagnostics.push(error.help("write separate items for some of the cases"));
    }
    let (mut tested, mut turned_on) = (0, 0);
    for alternative in syntax.definitions.iter().flat_map(|definition| definition.alternatives()) {
        let condition = checked_values(syntax, &alternative.attributes.conditions, diagnostics);
        tested |= condition.mask();
        for element in &alternative.elements {
            element.part.each_part(&mut |part| {
                if let PartKind::Flagged(_, settings) = &part.kind {
                    turned_on |= checked_values(syntax, settings, diagnostics).on;
                }
            });
        }
    }
    let has_mistakes = diagnostics.iter().any(Diagnostic::is_error);
    for (place, flag) in syntax.flags.iter().enumerate().filter(|_| !has_mistakes) {
        diagnostics.extend(unused(flag, tested >> place & 1 == 1, turned_on >> place & 1 == 1));
    }
}

/// Reports the entry points and the alternatives that the flags leave with no text.
pub(super) fn check_conditions(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    let (cfg, origins) = (&model.cfg, &model.origins);
    if cfg.flags.is_empty() {
        return;
    }
    let in_tables = || compiled.expanded.rule_sources.iter().flatten();
    for &entry in &cfg.entries {
        if compiled.expanded.cfg.rules.iter().all(|rule| rule.head != entry) {
            let message =
                format!("`{}` derives no text while all flags are off", cfg.nonterminals[entry.index()].name);
            let help = "an entry point begins so; let it read an item with the flag on, as in `pub struct S = X[+A];`";
            diagnostics
                .push(Diagnostic::error(&origins.nonterminals[entry.index()].location, message).help(help));
        }
    }
    // By location, since the instances of a template share their alternatives, and one use is enough.
    let used: FxHashSet<usize> = in_tables().map(|&rule| origins.rules[rule].location.order).collect();
    let read: FxHashSet<_> = in_tables().map(|&rule| cfg.rules[rule].head).collect();
    // A flag that nothing turns on has a warning of its own.
    let turned_on =
        cfg.rules.iter().flat_map(|rule| &rule.settings).fold(0, |on, (_, values)| on | values.on);
    for (rule, origin) in cfg.rules.iter().zip(&origins.rules) {
        let could_hold = rule.condition.mask() != 0 && rule.condition.on & !turned_on == 0;
        if could_hold && read.contains(&rule.head) && !used.contains(&origin.location.order) {
            let message = "this alternative is unused: its flags never hold where it is read";
            let warning = Diagnostic::error(&origin.location, message)
                .help("set them on the way here, as in `X[+A]` or `X[-A]`, or remove it");
            diagnostics.extend(warning.lint(Lint::Unused, origin.levels));
        }
    }
}

/// The values that a list gives to the flags. One that is not declared is left out.
pub(crate) fn values(syntax: &Syntax, written: &[FlagValue]) -> FlagValues {
    written.iter().fold(FlagValues::default(), |values, value| {
        let bit = bit(syntax, value).unwrap_or(0);
        values.then(if value.is_on { FlagValues { on: bit, off: 0 } } else { FlagValues { on: 0, off: bit } })
    })
}

fn bit(syntax: &Syntax, value: &FlagValue) -> Option<u64> {
    let place = syntax.flags.iter().take(MAX_FLAGS).position(|flag| flag.name.text == value.name.text)?;
    Some(1 << place)
}

fn checked_values(syntax: &Syntax, written: &[FlagValue], diagnostics: &mut Vec<Diagnostic>) -> FlagValues {
    let mut seen = 0;
    for value in written {
        let name = &value.name;
        match bit(syntax, value) {
            Some(bit) if seen & bit != 0 => {
                let message = format!("the flag `{}` is named twice here", name.text);
                diagnostics.push(Diagnostic::error(&name.location, message).help("keep one"));
            }
            Some(bit) => seen |= bit,
            None if syntax.is_partial || syntax.maybe_defined.contains(&name.text) => {}
            None => {
                let declared = syntax.flags.iter().map(|flag| flag.name.text.as_str());
                let help = match spelling::nearest(&name.text, declared) {
                    Some(nearest) => format!("did you mean `{nearest}`?"),
                    None => format!("declare it: `flag {};`", name.text),
                };
                let message = format!("the flag `{}` is not declared", name.text);
                diagnostics.push(Diagnostic::error(&name.location, message).help(help));
            }
        }
    }
    values(syntax, written)
}

fn unused(flag: &Flag, is_tested: bool, is_turned_on: bool) -> Option<Diagnostic> {
    let name = &flag.name.text;
    let (reason, help) = match (is_tested, is_turned_on) {
        (true, true) => return None,
        (true, false) => {
            ("nothing turns it on", format!("write `X[+{name}]` where it should hold, or remove it"))
        }
        (false, _) => (
            "no alternative depends on it",
            format!("put `#[earley::when({name})]` or `#[earley::unless({name})]` on one, or remove it"),
        ),
    };
    Diagnostic::error(&flag.name.location, format!("the flag `{name}` is unused: {reason}"))
        .help(help)
        .lint(Lint::Unused, flag.levels)
}
