//! The program that the row `converted` builds around what `earley convert` wrote.
//!
//! Its arguments are the number of rounds, then JSON and TOML files. For each file it prints the best time of each
//! parser, in nanoseconds.

#![allow(dead_code)]

mod converted_json;
mod converted_toml;
mod race;

use race::{Entrant, race};

earley::grammar! { mod json { include "src/json.earley"; } }
earley::grammar! { mod by_hand { include "src/toml.earley"; } }

fn main() {
    let mut arguments = std::env::args().skip(1);
    let rounds = arguments.next().and_then(|rounds| rounds.parse().ok()).expect("the number of rounds");
    for path in arguments {
        let text = &std::fs::read_to_string(&path).expect("the file can be read");
        let mut entrants = if path.ends_with(".json") {
            vec![
                Entrant::unchecked("converted", || converted_json::json::JsonText::parse(text).unwrap()),
                Entrant::unchecked("by hand", || json::Value::parse(text).unwrap()),
            ]
        } else {
            vec![
                Entrant::unchecked("converted", || converted_toml::toml::Toml::parse(text).unwrap()),
                Entrant::unchecked("by hand", || by_hand::Document::parse(text).unwrap()),
                Entrant::unchecked("toml", || toml::de::DeTable::parse(text).unwrap()),
            ]
        };
        let times = race(&mut entrants, rounds).into_iter().map(|time| time.unwrap().as_nanos().to_string());
        println!("{}", times.collect::<Vec<_>>().join(" "));
    }
}
