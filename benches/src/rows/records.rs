//! One gigabyte of JSON records from a reader, beside `parse` of the same records, already cut apart.

use std::hint::black_box;

use earley_bench::grammars::json::Value;
use earley_bench::records::Stream;

use super::memory;
use crate::race::Entrant;
use crate::{Bench, Result};

pub fn run(bench: &mut Bench) -> Result {
    let folder = std::path::absolute(&bench.options.json)?;
    let stream = &Stream::new(&folder)?;
    let from_reader = || {
        let (mut records, mut count) = (Value::parser().records(stream.reader()), 0);
        while let Some(value) = records.next().expect("earley takes the records") {
            count += usize::from(matches!(black_box(value), Value::Object(_)));
        }
        count
    };
    let one_by_one = || {
        let mut parser = Value::parser();
        let values = stream.records().map(|record| parser.parse(record).expect("earley takes the record"));
        values.filter(|value| matches!(black_box(value), Value::Object(_))).count()
    };
    let entrants = vec![
        Entrant::checked("earley", from_reader),
        Entrant::checked("`parse` of each", one_by_one).goal(2.0),
    ];
    bench.compare("1 GB of JSON records", 2, entrants);
    memory::measure(bench, &["records".as_ref(), folder.as_ref()])
}
