//! `earley parse --profile`: the conflicts that the input met, the dearest first. It builds no tree.

use std::fmt::Write;

use earley_grammar::check::conflict::{Description, TOO_LARGE};
use serde_json::json;

use super::{args::Parse, parse::parse, print};
use crate::{
    output::Output,
    run::{Cost, Parser, Profile},
    text::{Failure, Place, Status, counted, escape, is_blank},
};

pub(super) fn run(args: &Parse, parser: &Parser, input: &Place, out: &mut Output) -> Result<Status, Failure> {
    let inputs = match args.lines {
        true => input.lines().filter(|line| args.exact || !line.text().chars().all(is_blank)).collect(),
        false => vec![input.clone()],
    };
    let (mut profile, mut status) = (Profile::default(), Status::Accepted);
    for mut input in inputs {
        if !parser.accepts(input.text())? {
            // A parse may forgive the blanks around the input, and otherwise words the error.
            let outcome = parse(args, parser, &input)?;
            print::rejection(parser, &outcome, out);
            (status, input) = (status.max(outcome.status()), outcome.input);
        }
        parser.profile(&input, &mut profile)?;
    }
    let met = parser.conflicts_met(&profile);
    let text = match args.show.json {
        true => as_json(&profile, met.as_deref(), status),
        false => as_text(&profile, met.as_deref()),
    };
    let _ = write!(out, "{text}");
    Ok(status)
}

fn as_text(profile: &Profile, met: Option<&[(Description, Cost)]>) -> String {
    let cost = |steps: u64, tokens: u64| {
        format!(
            "{}, {} in the general loop",
            counted(steps as usize, "step"),
            counted(tokens as usize, "token")
        )
    };
    let summary = met.map_or(TOO_LARGE.into(), |met| format!("met {}", counted(met.len(), "conflict")));
    let mut text = format!("{summary}: {}\n", cost(profile.steps, profile.general_tokens));
    for (description, Cost { times, steps, general_tokens, first }) in met.unwrap_or_default() {
        let (line, column) = first.line_and_column();
        let (cost, times) = (cost(*steps, *general_tokens), counted(*times as usize, "time"));
        text += &format!("\n{cost}: met {times}, first at {}:{line}:{column}\n", first.source.name());
        text += &format!("  {}\n", description.message);
        text.extend(description.notes.iter().map(|note| format!("  note: {note}\n")));
        text.extend(description.help.iter().map(|help| format!("  help: {help}\n")));
    }
    escape::visible_lines(&text).into_owned()
}

fn as_json(profile: &Profile, met: Option<&[(Description, Cost)]>, status: Status) -> String {
    let conflict = |(description, cost): &(Description, Cost)| {
        let (line, column) = cost.first.line_and_column();
        json!({
            "message": description.message, "notes": description.notes, "help": description.help,
            "times": cost.times, "steps": cost.steps, "general_tokens": cost.general_tokens,
            "line": line, "column": column,
        })
    };
    let object = json!({
        "accepted": status == Status::Accepted, "steps": profile.steps, "general_tokens": profile.general_tokens,
        "conflicts": met.map(|met| met.iter().map(conflict).collect::<Vec<_>>()),
    });
    escape::visible_json(&object.to_string()) + "\n"
}
