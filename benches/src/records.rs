//! A gigabyte of JSON records of many lines each, which is never in memory as a whole.

use std::io::{self, Read};
use std::path::Path;

use crate::{Result, texts};

const BYTES: usize = 1_000_000_000;
const LONGEST_RECORD: usize = 100_000;

/// Some records, over and over.
pub struct Stream {
    records: Vec<String>,
    copies: usize,
}

impl Stream {
    /// The records are the objects in the top-level arrays of the documents in a folder, such as tweets.
    pub fn new(json_folder: &Path) -> Result<Stream> {
        let mut records = Vec::new();
        for (_, text) in texts::json_files(json_folder)? {
            let document: serde_json::Value = serde_json::from_str(&text)?;
            let members = document.as_object().into_iter().flat_map(|members| members.values());
            let elements = members.filter_map(|member| member.as_array()).flatten();
            records
                .extend(elements.filter(|element| element.is_object()).map(|object| format!("{object:#}\n")));
        }
        records.retain(|record| record.len() <= LONGEST_RECORD);
        let bytes: usize = records.iter().map(String::len).sum();
        let copies = BYTES.checked_div(bytes).ok_or(format!("{} has no records", json_folder.display()))? + 1;
        Ok(Stream { records, copies })
    }

    pub fn records(&self) -> impl Iterator<Item = &str> {
        self.records.iter().map(String::as_str).cycle().take(self.records.len() * self.copies)
    }

    /// Fills each buffer to its end, with no regard for records or tokens.
    pub fn reader(&self) -> impl Read {
        Joined { records: self.records(), rest: &[] }
    }
}

struct Joined<'s, I> {
    records: I,
    rest: &'s [u8],
}

impl<'s, I: Iterator<Item = &'s str>> Read for Joined<'s, I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = self.rest.read(buffer)?;
        while filled < buffer.len()
            && let Some(record) = self.records.next()
        {
            self.rest = record.as_bytes();
            filled += self.rest.read(&mut buffer[filled..])?;
        }
        Ok(filled)
    }
}
