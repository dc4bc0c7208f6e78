//! What `earley parse` prints for a person. The output is linear in the trees, however deep they are.
//!
//! [`Output`] remembers a failed write, so here one only ends the printing.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::args::Show;
use crate::{
    output::{FAINT, Output, STRONG, TOKEN},
    run::{Chart, Forest, Label, Outcome, Parser, Tree, Visit, weight_text},
    text::{
        Failure, counted,
        escape::{clipped, quoted, visible},
    },
};

/// A subtree that lies deeper is written in brackets, on one line.
const MAX_INDENTS: usize = 40;
const WIDEST_COLUMN: usize = 60;

pub(super) fn heading(line: &str, out: &mut Output) -> fmt::Result {
    out.paint(STRONG, format_args!("> {}", visible(&clipped(line, 200))))?;
    writeln!(out)
}

pub(super) fn rejection(parser: &Parser, outcome: &Outcome, out: &mut Output) {
    if let Err(rejection) = &outcome.forest {
        out.report(&[rejection.report(parser.program())]);
    }
}

pub(super) fn outcome(
    show: &Show,
    parser: &Parser,
    outcome: &Outcome,
    out: &mut Output,
) -> Result<(), Failure> {
    let text = outcome.input.text();
    let _ = title(&counted(outcome.count()?, "parse"), out);
    match &outcome.forest {
        Ok(forest) => trees(show, forest, text, out)?,
        Err(_) if show.recover => {
            let (repair, rejections) = parser.recover(&outcome.input)?;
            out.report(&rejections.iter().map(|found| found.report(parser.program())).collect::<Vec<_>>());
            if let Some(repair) = repair {
                let _ = title("\nThe cheapest repair", out).and_then(|()| tree(&repair, text, out));
            }
        }
        Err(_) => rejection(parser, outcome, out),
    }
    if show.fragments {
        let _ = title("\nFragments", out);
        for (label, span) in parser.fragments(&outcome.input)? {
            let covered = quoted(&clipped(&text[span.start..span.end], 80));
            let _ = writeln!(
                out,
                "{}..{} {}{covered}",
                span.start,
                span.end,
                label.map(|name| format!("{} ", visible(&name))).unwrap_or_default()
            );
        }
    }
    if show.chart {
        let _ = chart(&parser.chart(&outcome.input)?, text, out);
    }
    Ok(())
}

fn title(text: &str, out: &mut Output) -> fmt::Result {
    out.paint(STRONG, text)?;
    writeln!(out)
}

fn trees(show: &Show, forest: &Forest, text: &str, out: &mut Output) -> Result<(), Failure> {
    if show.best {
        let (best, log_weight) = forest.best()?;
        let heading = format!("\nThe best, of weight {} (ln {log_weight:.9})", weight_text(log_weight));
        let _ = title(&heading, out).and_then(|()| tree(&best, text, out));
    }
    for (nth, found) in forest.trees().take(show.trees()).enumerate() {
        if show.all.is_some() {
            let _ = title(&format!("\nParse {}", nth + 1), out);
        }
        if tree(&found?, text, out).is_err() {
            break;
        }
    }
    Ok(())
}

/// An outline. A token that is an only child shares its parent's line.
fn tree(tree: &Tree, text: &str, out: &mut Output) -> fmt::Result {
    // For each open node, the rail that passes its children, and whether they stay on its line.
    let mut open: Vec<(&str, bool)> = Vec::new();
    for visit in tree.walk() {
        match visit {
            Visit::Enter { node, is_last, .. } => {
                let is_token = matches!(node.label, Label::Token(_));
                if open.last().is_some_and(|&(_, is_inline)| is_inline) {
                    out.write_str(if is_token { " " } else { " (" })?;
                } else if let Some((_, below_root)) = open.split_first() {
                    let rails: String = below_root.iter().map(|&(rail, _)| rail).collect();
                    out.paint(FAINT, format_args!("\n{rails}{}", if is_last { "└─ " } else { "├─ " }))?;
                }
                let caption = node.label.caption(&text[node.span.start..node.span.end]);
                out.paint(if is_token { TOKEN } else { STRONG }, visible(&caption))?;
                let children = tree.children(node);
                if children.is_empty() && !is_token {
                    out.paint(FAINT, " ε")?;
                }
                let has_one_token =
                    matches!(children, [only] if matches!(tree.nodes[*only].label, Label::Token(_)));
                open.push((if is_last { "   " } else { "│  " }, has_one_token || open.len() >= MAX_INDENTS));
            }
            Visit::Leave(node) => {
                open.pop();
                if open.len() > MAX_INDENTS && !matches!(node.label, Label::Token(_)) {
                    out.write_char(')')?;
                }
            }
        }
    }
    writeln!(out)
}

fn chart(chart: &Chart, text: &str, out: &mut Output) -> fmt::Result {
    for (position, set) in chart.sets.iter().enumerate() {
        let after = set.token(text, 40).map(|token| format!(", after {token}"));
        title(
            &format!("\nSet {position}{}: {}", after.unwrap_or_default(), counted(set.items.len(), "item")),
            out,
        )?;
        let rules: Vec<_> = set.items.iter().map(|item| visible(&chart.spell(item)).into_owned()).collect();
        let column = rules.iter().map(|rule| rule.width()).max().unwrap_or(0).min(WIDEST_COLUMN);
        for (item, rule) in set.items.iter().zip(&rules) {
            write!(out, "  {rule}{}", " ".repeat(column.saturating_sub(rule.width())))?;
            out.paint(FAINT, format_args!("  from {}  {}", item.origin, item.reason))?;
            writeln!(out)?;
        }
    }
    Ok(())
}
