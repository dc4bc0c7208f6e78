//! `parse_prefix` and `records` on random grammars, against brute force and against `parse` of each piece.

use earley_grammar::{cfg::TerminalId, tables::compile};
use earley_queries::prefix::{self, Fill, Splitter};
use earley_runtime::{Error, ErrorKind, engine::Engine, error::Cause, inlined::Interpreted, lexer::Input};

use crate::support::{
    generator,
    random::{Random, seeds},
    recorder::{Recorder, Refusals},
    reference::Reference,
    sentences,
    written::show,
};

/// Gives its text in pieces of random lengths.
struct Pieces<'t>(&'t [u8], Random);

impl Fill for Pieces<'_> {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Cause> {
        let piece;
        (piece, self.0) = self.0.split_at(self.1.pick(&[1, 1, 2, 3, 50]).min(self.0.len()));
        buffer[..piece.len()].copy_from_slice(piece);
        Ok(piece.len())
    }
}

fn outcome(result: Result<(), Error>, mut recorder: Recorder<'_>) -> Result<String, ErrorKind> {
    result.map(|()| recorder.take()).map_err(|error| error.kind())
}

#[test]
fn prefixes_and_records_end_where_brute_force_says_and_have_the_values_of_parse() {
    let (engine, mut backed_up, mut later_records) = (&mut Engine::new(), 0, 0);
    for seed in seeds(100) {
        let random = &mut Random::new(seed);
        let cfg = generator::grammar(random);
        let compiled = compile(&cfg).unwrap();
        let (tables, recorder) = (compiled.tables(), || Recorder::new(&cfg, Refusals::None));
        let start = tables.start(0);
        for _ in 0..4 {
            let input: Vec<TerminalId> = (0..3).flat_map(|_| sentences::sample(&cfg, random, 5)).collect();
            let text = sentences::text(&cfg, &input);
            let context = format!("seed {seed}, {text:?}\n{}", show(&cfg));
            let parse = |engine: &mut Engine, text: &str| {
                let mut builder = recorder();
                outcome(engine.parse(start, Input::Text(text), &mut builder), builder)
            };
            let parse_prefix = |engine: &mut Engine, text: &str, offset: usize| {
                let (sentence, mut builder) =
                    (prefix::longest::<Interpreted>(engine, start, text).ok()?, recorder());
                let built = sentence.build::<Interpreted>(engine, start, text, offset, &mut builder);
                Some((outcome(built, builder), sentence.end()))
            };

            let longest = (0..=input.len()).rfind(|&end| Reference::of(&cfg, &input[..end]).accepts());
            let expected = longest.map(|end| (parse(engine, &text[..2 * end]), 2 * end));
            assert_eq!(parse_prefix(engine, &text, 0), expected, "{context}");
            backed_up += usize::from(longest.is_some_and(|end| end < Reference::of(&cfg, &input).viable()));

            let (mut splitter, mut from) = (Splitter::new(Pieces(text.as_bytes(), random.clone())), 0);
            while from < input.len() {
                let to = from + Reference::of(&cfg, &input[from..]).viable();
                let mut builder = recorder();
                let record = splitter.find::<Interpreted>(engine, start).map(Option::unwrap);
                let built =
                    record.and_then(|record| record.build::<Interpreted>(engine, start, &mut builder));
                if to == from || !Reference::of(&cfg, &input[from..to]).accepts() {
                    let at = (2 * to + 1).min(text.len());
                    assert_eq!(built.map_err(|error| error.span().start), Err(at), "{context}");
                    break;
                }
                // The spans of a record's rules count from the start of the input.
                let piece = &text[2 * from..2 * to];
                assert_eq!(
                    parse_prefix(engine, piece, 0),
                    Some((parse(engine, piece), piece.len())),
                    "{context}"
                );
                assert_eq!(
                    Some((outcome(built, builder), piece.len())),
                    parse_prefix(engine, piece, 2 * from),
                    "{context}"
                );
                (later_records, from) = (later_records + usize::from(from > 0), to);
            }
            assert!(
                from < input.len() || splitter.find::<Interpreted>(engine, start).unwrap().is_none(),
                "{context}"
            );
        }
    }
    assert!(seeds(100).count() < 100 || backed_up.min(later_records) > 20, "{backed_up}, {later_records}");
}
