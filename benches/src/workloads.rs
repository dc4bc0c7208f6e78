//! The large texts with their grammars, for the measures that look at our parser alone.

use std::path::Path;

use crate::grammars::{json::Value, statements::Program};
use crate::{Result, texts};

pub struct Workload {
    pub name: String,
    pub text: String,
    /// Ten copies of the text, as one text of the same language.
    pub tenfold: String,
    pub parse: for<'i> fn(&'i str) -> Box<dyn Tree + 'i>,
}

/// A tree of any type, which can only be dropped.
pub trait Tree {}

impl<T> Tree for T {}

pub fn all(json_folder: &Path) -> Result<Vec<Workload>> {
    let documents = texts::json_files(json_folder)?.into_iter().map(|(name, text)| json(name, text));
    let mut workloads: Vec<_> = documents.collect();
    workloads.push(statements());
    #[cfg(feature = "c")]
    workloads.push(c(crate::c_sources::sqlite()?));
    Ok(workloads)
}

fn json(name: String, text: String) -> Workload {
    Workload {
        name,
        tenfold: format!("[{}]", [text.as_str(); 10].join(",")),
        text,
        parse: |text| Box::new(Value::parse(text).expect("earley takes the text")),
    }
}

fn statements() -> Workload {
    let text = texts::program(texts::PROGRAM_BYTES);
    Workload {
        name: "statements".to_owned(),
        tenfold: text.repeat(10),
        text,
        parse: |text| Box::new(Program::parse(text).expect("earley takes the text")),
    }
}

#[cfg(feature = "c")]
fn c(text: String) -> Workload {
    Workload {
        name: "sqlite3.c".to_owned(),
        tenfold: text.repeat(10),
        text,
        parse: |text| Box::new(crate::c::parse(text).expect("earley takes the text")),
    }
}
