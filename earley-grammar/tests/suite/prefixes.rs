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
            // The tokens `from..to` alone, at their offsets in the text.
            let parse = |engine: &mut Engine, from: usize, to: usize| {
                let (alone, mut builder) = (" ".repeat(2 * from) + &text[2 * from..2 * to], recorder());
                outcome(engine.parse(start, Input::Text(&alone), &mut builder), builder)
            };

            let longest = (0..=input.len()).rfind(|&end| Reference::of(&cfg, &input[..end]).accepts());
            let found = prefix::longest::<Interpreted>(engine, start, &text).ok();
            assert_eq!(found.as_ref().map(|it| it.end()), longest.map(|end| 2 * end), "{context}");
            if let Some((sentence, end)) = found.zip(longest) {
                let mut builder = recorder();
                let built = sentence.build::<Interpreted>(engine, start, &text, 0, &mut builder);
                assert_eq!(outcome(built, builder), parse(engine, 0, end), "{context}");
                backed_up += usize::from(end < Reference::of(&cfg, &input).viable());
            }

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
                // An empty node that begins a record lies at the end of the record before, and not at 0.
                let expected = parse(engine, from, to)
                    .map(|value| value.replace("@0..0", &format!("@{0}..{0}", 2 * from)));
                assert_eq!(outcome(built, builder), expected, "{context}");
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
