//! Which format a grammar is in.

use super::{
    Format,
    cursor::{ARROWS, closing_quotes},
};
use crate::text::{Source, is_blank};

/// What only nearley has, among the formats with arrows.
const NEARLEY_SIGNS: [&str; 8] = ["{%", "@builtin", "@include", ":*", ":+", ":?", " null", ";"];

/// The format, and whether it was only guessed from the content.
pub(crate) fn detect(source: &Source) -> (Format, bool) {
    let extension = source.path.extension().and_then(|extension| extension.to_str());
    let lines: Vec<_> =
        source.text.lines().map(|line| line.trim_matches(is_blank)).filter(has_content).collect();
    match extension.map(str::to_ascii_lowercase).as_deref() {
        Some("earley" | "rs") => (Format::Earley, false),
        Some("ne") => (Format::Nearley, false),
        Some("bnf") => (Format::Bnf, false),
        Some("jerly") => (Format::Jerly, false),
        // People give this extension to any context-free grammar.
        Some("cfg" | "pcfg") => match by_content(&lines) {
            Format::Bnf => (Format::Bnf, true),
            Format::Jerly
                if !lines.is_empty() && !lines.iter().any(|line| has_quotes(line) || has_long_head(line)) =>
            {
                (Format::Jerly, true)
            }
            _ => (Format::Nltk, false),
        },
        _ => (by_content(&lines), true),
    }
}

fn has_content(line: &&str) -> bool {
    !line.is_empty() && !line.starts_with('#')
}

fn by_content(lines: &[&str]) -> Format {
    let first = lines.first().copied().unwrap_or_default();
    if first.starts_with(['<', '⟨']) {
        Format::Bnf
    } else if is_rust(first) {
        Format::Earley
    } else if is_jerly(lines) {
        Format::Jerly
    } else if is_nearley(lines) {
        Format::Nearley
    } else {
        Format::Nltk
    }
}

fn is_rust(line: &str) -> bool {
    let keywords = ["pub", "enum", "struct", "rule", "token", "skip", "use", "include", "state", "extern"];
    let (word, rest) = line.split_once([' ', '\t', '(']).unwrap_or((line, ""));
    line.starts_with('/') && line[1..].starts_with(['/', '*'])
        || line.contains("grammar!")
        || keywords.contains(&word) && after_arrow(rest).is_none()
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
