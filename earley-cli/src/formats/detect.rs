//! Which format a grammar is in.

use super::{
    Format,
    cursor::{ARROWS, closing_quotes},
};
use crate::text::{Report, Source, is_blank};

/// What only nearley has, among the formats with arrows.
const NEARLEY_SIGNS: [&str; 8] = ["{%", "@builtin", "@include", ":*", ":+", ":?", " null", ";"];

/// Formats that are not read: their extensions, their names, and what no other format has.
const FOREIGN: [(&[&str], &str, &[&str]); 7] = [
    (&["fcfg"], "NLTK's feature grammars (.fcfg)", &["=?"]),
    (&["lark"], "Lark", &["\n%import ", "\n%ignore ", "\n?start"]),
    (&["pest"], "pest", &[" = @{", " = _{", " = ${", " ~ EOI"]),
    (&["gbnf"], "GBNF", &[]),
    (&["ixml"], "Invisible XML", &["ixml version"]),
    (&["peg", "pegjs", "peggy"], "PEG", &[]),
    (&["lalrpop"], "LALRPOP", &["\ngrammar;"]),
];

/// The format, unless one is `given`, and whether it was only guessed from the content.
pub(crate) fn detect(source: &Source, given: Option<Format>) -> Result<(Format, bool), Report> {
    if let Some(format) = given {
        return Ok((format, false));
    }
    let extension = source.path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let lines: Vec<_> =
        source.text.lines().map(|line| line.trim_matches(is_blank)).filter(has_content).collect();
    let certain = match &*extension {
        "earley" | "rs" => Format::Earley,
        "ne" => Format::Nearley,
        "bnf" => Format::Bnf,
        "abnf" => Format::Abnf,
        "ebnf" => Format::Ebnf,
        "y" | "yy" | "ypp" | "yacc" => Format::Yacc,
        "g4" => Format::Antlr,
        "jerly" => Format::Jerly,
        // People give this extension to any context-free grammar.
        "cfg" | "pcfg" => match by_content(&lines) {
            _ if has_features(&lines) => return Err(not_read(source, FOREIGN[0].1)),
            Format::Jerly
                if lines.is_empty() || lines.iter().any(|line| has_quotes(line) || has_long_head(line)) =>
            {
                Format::Nltk
            }
            format @ (Format::Bnf | Format::Ebnf | Format::Jerly) => return Ok((format, true)),
            _ => Format::Nltk,
        },
        _ => {
            let text = format!("\n{}", source.text);
            let by_extension = FOREIGN.iter().find(|(extensions, ..)| extensions.contains(&&*extension));
            let by_sign =
                || FOREIGN[1..].iter().find(|(.., signs)| signs.iter().any(|sign| text.contains(sign)));
            return match by_extension.or_else(by_sign).or(has_features(&lines).then_some(&FOREIGN[0])) {
                Some((_, name, _)) => Err(not_read(source, name)),
                None => Ok((by_content(&lines), true)),
            };
        }
    };
    Ok((certain, false))
}

fn not_read(source: &Source, format: &str) -> Report {
    let report =
        Report::error(format!("{} is in a format that the workbench does not read: {format}", source.name()));
    report.help("`--format` names one that it reads, and `earley parse --help` lists them")
}

/// `NP[NUM=?n] -> ..`.
fn has_features(lines: &[&str]) -> bool {
    let heads = lines.iter().filter_map(|line| line.split_once("->")).map(|(head, _)| head.trim_end());
    heads
        .filter_map(|head| head.strip_suffix(']')?.split_once('['))
        .any(|(_, inside)| inside.contains(['=', '+', '-']))
}

fn has_content(line: &&str) -> bool {
    !line.is_empty() && !line.starts_with('#')
}

fn by_content(lines: &[&str]) -> Format {
    let any = |wanted: fn(&str) -> bool| lines.iter().any(|line| wanted(line));
    let is_comment = |line: &str| ["//", "/*", "*", "(*", ";"].iter().any(|mark| line.starts_with(mark));
    let first = lines.iter().copied().find(|line| !is_comment(line)).unwrap_or_default();
    let sign = first.trim_start_matches(|c: char| c.is_alphanumeric() || " \t_-'[].)".contains(c));
    let has_arrows = any(|line| ARROWS.iter().any(|arrow| line.contains(arrow)));
    if any(|line| line == "%%") {
        Format::Yacc
    } else if is_antlr(first) {
        Format::Antlr
    } else if is_rust(first) || any(|line| line.contains("grammar!")) {
        Format::Earley
    } else if first
        .trim_start_matches(|c: char| c.is_numeric() || " \t([.)]".contains(c))
        .starts_with(['<', '⟨'])
    {
        Format::Bnf
    } else if sign.starts_with("::=") {
        if any(|line| line == "@terminals" || line.contains("#x")) { Format::Ebnf } else { Format::Bnf }
    } else if sign.starts_with('=') && !sign.trim_start_matches('=').starts_with('>') {
        let is_iso = any(|line| line.starts_with("(*"))
            || lines.last().is_some_and(|line| line.ends_with([';', '.']) && !line.contains("; "));
        if is_iso {
            Format::Ebnf
        } else if any(|line| line.contains(" | ")) {
            Format::Bnf
        } else {
            Format::Abnf
        }
    } else if sign.starts_with(':') && !has_arrows || is_textbook(lines) {
        Format::Bnf
    } else if lines.first().is_some_and(|line| line.starts_with('/')) {
        Format::Earley
    } else if is_jerly(lines) {
        Format::Jerly
    } else if is_nearley(lines) {
        Format::Nearley
    } else {
        Format::Nltk
    }
}

fn is_antlr(line: &str) -> bool {
    let line = line.trim_start_matches("parser ").trim_start_matches("lexer ");
    line.strip_prefix("grammar ").is_some_and(|rest| rest.trim_start().starts_with(char::is_alphabetic))
}

fn is_rust(line: &str) -> bool {
    let keywords = [
        "pub", "mod", "enum", "struct", "rule", "token", "skip", "use", "include", "state", "extern",
        "pattern", "layout", "flag",
    ];
    let (word, rest) = line.split_once([' ', '\t', '(']).unwrap_or((line, ""));
    keywords.contains(&word) && after_arrow(rest).is_none() && !rest.trim_start().starts_with([':', '='])
}

/// Rules with arrows and no quotes that Jerly's format cannot mean: they have alternatives, or long names.
fn is_textbook(lines: &[&str]) -> bool {
    let has_spaced_arrow = |line: &str| ARROWS.iter().any(|arrow| line.contains(&format!(" {arrow} ")));
    let has_bar = |line: &str| line.contains(" | ") || line.contains('|') && has_spaced_arrow(line);
    let is_quoted = |line: &str| {
        line.split_whitespace()
            .any(|word| word.starts_with(|c| closing_quotes(c).is_some()) && has_quotes(word))
    };
    let long_heads = lines.iter().filter(|line| has_long_head(line)).count();
    !lines.iter().any(|line| {
        is_quoted(line)
            || ["{%", ":+", ":*", ":?", "@builtin", "%start", "\"", "[0."]
                .iter()
                .any(|sign| line.contains(sign))
    }) && (lines.iter().any(|line| has_bar(line) && has_spaced_arrow(line))
        || long_heads * 2 > lines.len()
        || long_heads > 0 && lines.iter().all(|line| has_spaced_arrow(line)))
}

/// Other formats cannot do without quotes or brackets, and set their arrows apart. Half of the lines are
/// enough, so that a slip in one is explained in the right format.
fn is_jerly(lines: &[&str]) -> bool {
    let body =
        |line: &&'_ str| line.strip_prefix(char::is_uppercase).and_then(after_arrow).map(str::to_owned);
    let bodies: Vec<_> = lines.iter().filter_map(body).collect();
    let is_tight = bodies.iter().all(|body| !body.contains(is_blank));
    let has_terminals =
        lines.iter().any(|line| has_quotes(line) || line.contains(":+") || line.contains(":*"));
    !has_terminals || is_tight && bodies.len() * 2 >= lines.len()
}

/// A grammar that both nearley and NLTK could read is one of characters if no terminal is longer.
fn is_nearley(lines: &[&str]) -> bool {
    let outside = || lines.iter().flat_map(|line| line.split('"').step_by(2));
    let mut inside = lines.iter().flat_map(|line| line.split('"').skip(1).step_by(2));
    let is_probability = |rest: &str| rest.split(']').next().is_some_and(|text| text.parse::<f64>().is_ok());
    let brackets = || outside().flat_map(|text| text.split('[').skip(1));
    let is_nltk =
        outside().any(|text| text.contains('\'') || text.starts_with('%')) || brackets().any(is_probability);
    outside().any(|text| text.contains("{%"))
        || !is_nltk
            && (outside().any(|text| NEARLEY_SIGNS.iter().any(|sign| text.contains(sign)))
                || brackets().next().is_some()
                || inside.all(|text| text.chars().count() <= 1))
}

fn after_arrow(text: &str) -> Option<&str> {
    ARROWS.iter().find_map(|arrow| text.trim_start_matches(is_blank).strip_prefix(arrow))
}

fn has_long_head(line: &str) -> bool {
    let rest = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    after_arrow(rest).is_some() && line[..line.len() - rest.len()].chars().count() > 1
}

fn has_quotes(line: &str) -> bool {
    line.chars().filter(|&c| closing_quotes(c).is_some()).nth(1).is_some()
}
