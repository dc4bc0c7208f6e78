//! Every reading of an English sentence with its probability, and how surprising each word is.
//!
//! ```text
//! cargo run --example english -- "a circle touches a triangle above a square"
//! ```

use std::{
    env,
    f64::consts::LN_2,
    io::{self, Write},
    process::ExitCode,
};

earley::grammar! {
    // The weights of each rule sum to 1, so they are probabilities.
    #[allow(earley::ambiguous)]
    mod english {
        skip r"\s+";

        pub rule Sentence: String { subject:Thing deed:Deed => format!("{subject} {deed}") }

        rule Thing: String {
            #[weight(0.7)] article:Article kind:Kind => format!("[{article} {kind}]"),
            #[weight(0.2)] thing:Thing place:Place => format!("[{thing} {place}]"),
            #[weight(0.1)] first:Thing "and" second:Thing => format!("[{first} and {second}]"),
        }

        rule Deed: String {
            #[weight(0.5)] verb:Verb object:Thing => format!("[{verb} {object}]"),
            #[weight(0.2)] "rolls" => "[rolls]".into(),
            #[weight(0.3)] deed:Deed place:Place => format!("[{deed} {place}]"),
        }

        rule Place: String { side:Side thing:Thing => format!("[{side} {thing}]") }

        rule Kind: String {
            #[weight(0.4)] "circle" => "circle".into(),
            #[weight(0.2)] "square" => "square".into(),
            #[weight(0.2)] "triangle" => "triangle".into(),
            #[weight(0.1)] "small" kind:Kind => format!("small {kind}"),
            #[weight(0.1)] "square" kind:Kind => format!("square {kind}"),
        }

        rule Article: &'static str { #[weight(0.6)] word:"a"i => word, #[weight(0.4)] word:"the"i => word }
        rule Verb: &'static str { #[weight(0.8)] word:"touches" => word, #[weight(0.2)] word:"hides" => word }
        rule Side: &'static str { #[weight(0.5)] word:"above" => word, #[weight(0.5)] word:"below" => word }
    }
}

/// Readings multiply with each phrase, so past this many only the best is shown.
const MOST_READINGS: u128 = 1000;

fn main() -> ExitCode {
    let mut sentence = env::args().skip(1).collect::<Vec<_>>().join(" ");
    if sentence.is_empty() {
        sentence = "a circle touches a triangle above a square".into();
    }
    match report(&sentence) {
        Ok(report) => write!(io::stdout(), "{report}").map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS),
        Err(error) => {
            eprintln!("{}", error.render("sentence", &sentence));
            ExitCode::FAILURE
        }
    }
}

fn report(sentence: &str) -> Result<String, earley::Error> {
    let forest = english::Sentence::forest(sentence)?;
    let (count, total) = (forest.count(), forest.total_log_weight());
    let mut readings = match count.to_u128() {
        Some(..=MOST_READINGS) => forest.weighted_trees().collect::<Result<_, _>>()?,
        _ => vec![(forest.best()?, forest.best_log_weight())],
    };
    readings.sort_by(|(_, a), (_, b)| b.total_cmp(a));

    let mut lines = vec![format!("readings: {count}, the likeliest first")];
    for (reading, weight) in readings {
        lines.push(format!("{:6.1}%  {reading}", 100.0 * (weight - total).exp()));
    }
    lines.push("surprisal, in bits".into());
    for (word, bits) in surprisals(sentence)? {
        lines.push(format!("{bits:7.2}  {word}"));
    }
    Ok(lines.join("\n") + "\n")
}

/// A word's surprisal is how much of the probability of the words before it is lost with it.
fn surprisals(sentence: &str) -> Result<Vec<(&str, f64)>, earley::Error> {
    let mut parser = english::Sentence::parser();
    let mut prefix = String::new();
    let mut before = parser.prefix_log_weight(&prefix)?;
    let mut surprisals = Vec::new();
    for word in sentence.split_whitespace() {
        prefix.extend([word, " "]);
        let after = parser.prefix_log_weight(&prefix)?;
        surprisals.push((word, (before - after) / LN_2));
        before = after;
    }
    Ok(surprisals)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_goes_with_the_deed_or_with_the_thing() {
        let report = report("a circle touches a triangle above a square").unwrap();
        let readings: Vec<_> = report.lines().take(3).collect();
        assert_eq!(
            readings,
            [
                "readings: 2, the likeliest first",
                "  60.0%  [a circle] [[touches [a triangle]] [above [a square]]]",
                "  40.0%  [a circle] [touches [[a triangle] [above [a square]]]]",
            ]
        );
    }

    #[test]
    fn surprisal_is_that_of_the_next_word_given_all_before() {
        let surprisals = surprisals("the square hides").unwrap();
        // Two in three squares are nouns. Then the thing ends, and a deed begins with this verb.
        let chances = [0.4, 0.2 + 0.1, 2.0 / 3.0 * 0.7 * (0.5 / 0.7) * 0.2];
        assert_eq!(surprisals.len(), chances.len());
        for ((word, bits), chance) in surprisals.into_iter().zip(chances) {
            assert!((bits + f64::log2(chance)).abs() < 1e-9, "{word}: {bits}");
        }
    }

    #[test]
    fn of_very_many_readings_only_the_best_is_built() {
        let report = report(&format!("a circle rolls{}", " above a square".repeat(20))).unwrap();
        assert!(report.starts_with("readings: 6564120420,") && report.matches('%').count() == 1, "{report}");
    }

    #[test]
    fn an_unknown_word_is_an_error() {
        assert_eq!(report("a circle sings").unwrap_err().column(), 10);
    }
}
