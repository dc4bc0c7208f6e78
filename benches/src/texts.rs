//! The texts to parse. Those that are generated have a fixed seed, so every run reads the same ones.

use std::path::Path;
use std::{fs, io, iter};

use fastrand::Rng;

const SEED: u64 = 1970;
const OPERATORS: [&str; 20] = [
    "||", "&&", "==", "!=", "<", "<=", ">", ">=", "+", "+", "+", "+", "-", "-", "-", "*", "*", "/", "%", "^",
];
// Some begin as keywords do.
const NAMES: [&str; 14] = [
    "i",
    "j",
    "n",
    "x",
    "y",
    "acc",
    "len",
    "item",
    "index",
    "total",
    "width",
    "result",
    "letter",
    "max_depth",
];

/// The usual size of [`program`], in bytes.
pub const PROGRAM_BYTES: usize = 2_000_000;

/// The name and the text of each `.json` file in a folder, by name.
pub fn json_files(folder: &Path) -> io::Result<Vec<(String, String)>> {
    let in_folder = |error: io::Error| io::Error::other(format!("{}: {error}", folder.display()));
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(in_folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.ends_with(".json") {
            files.push((name, fs::read_to_string(entry.path())?));
        }
    }
    files.sort();
    Ok(files)
}

/// A program of the statement language, at least `bytes` long.
pub fn program(bytes: usize) -> String {
    let mut writer = Writer::new();
    while writer.text.len() < bytes {
        writer.statement(0);
    }
    writer.text
}

/// Expressions of the statement language, each exactly `bytes` long.
pub fn expressions(bytes: usize) -> impl Iterator<Item = String> {
    of_length(bytes, |writer| writer.expression(2))
}

/// JSON documents, each exactly `bytes` long.
pub fn documents(bytes: usize) -> impl Iterator<Item = String> {
    of_length(bytes, |writer| writer.json(2))
}

/// `a+a+a`, with so many operators.
pub fn sum(operators: usize) -> String {
    "a+".repeat(operators) + "a"
}

/// A grammar of 30,000 rules in NLTK's format. As in a treebank's, half are phrases and half are words.
pub fn large_grammar() -> String {
    const PHRASES: usize = 1000;
    const TAGS: usize = 200;
    let mut random = Rng::with_seed(SEED);
    let phrases = (0..15_000).map(|rule| {
        let length = random.usize(1..=4);
        let mut part = || match random.bool() {
            true => format!(" P{}", random.usize(..PHRASES)),
            false => format!(" T{}", random.usize(..TAGS)),
        };
        format!("P{} ->{}\n", rule % PHRASES, (0..length).map(|_| part()).collect::<String>())
    });
    phrases.chain((0..15_000).map(|word| format!("T{} -> 'w{word}'\n", word % TAGS))).collect()
}

fn of_length(bytes: usize, write: fn(&mut Writer)) -> impl Iterator<Item = String> {
    let mut writer = Writer::new();
    let texts = iter::repeat_with(move || {
        write(&mut writer);
        std::mem::take(&mut writer.text)
    });
    texts.filter(move |text| text.len() == bytes)
}

struct Writer {
    random: Rng,
    text: String,
}

impl Writer {
    fn new() -> Self {
        Self { random: Rng::with_seed(SEED), text: String::new() }
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    fn one_of(&mut self, texts: &[&str]) -> &mut Self {
        let index = self.random.usize(..texts.len());
        self.put(texts[index])
    }

    fn number(&mut self) -> &mut Self {
        let digits = self.random.u32(1..=4);
        let number = self.random.u32(..10_u32.pow(digits));
        self.put(&number.to_string())
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self)) -> &mut Self {
        for index in 0..self.random.u8(..4) {
            item(self.put(if index == 0 { "" } else { ", " }));
        }
        self
    }

    fn statement(&mut self, level: usize) {
        self.put(&"    ".repeat(level));
        match self.random.u8(if level < 3 { 0..12 } else { 3..12 }) {
            0 => self.put("if ").value().put(" ").block(level),
            1 => self.put("if ").value().put(" ").block(level).put(" else ").block(level),
            2 => self.put("while ").value().put(" ").block(level),
            3 => self.put("return ").value().put(";"),
            4 => self.value().put(";"),
            5..8 => self.put("let ").one_of(&NAMES).put(" = ").value().put(";"),
            _ => self.one_of(&NAMES).put(" = ").value().put(";"),
        };
        self.put("\n");
    }

    fn block(&mut self, level: usize) -> &mut Self {
        self.put("{\n");
        for _ in 0..self.random.u8(1..5) {
            self.statement(level + 1);
        }
        self.put(&"    ".repeat(level)).put("}")
    }

    fn value(&mut self) -> &mut Self {
        self.expression(2);
        self
    }

    fn expression(&mut self, room: u8) {
        self.operand(room);
        for _ in 0..self.random.u8(..=room + 2) {
            self.put(" ").one_of(&OPERATORS).put(" ").operand(room);
        }
    }

    fn operand(&mut self, room: u8) {
        match self.random.u8(if room > 0 { 0..16 } else { 4..16 }) {
            0 | 1 => self.enclosed("(", room, ")"),
            2 => self.one_of(&NAMES).enclosed("[", room, "]"),
            3 => self.one_of(&NAMES).put("(").list(|writer| writer.expression(room - 1)).put(")"),
            4 => self.one_of(&["-", "!"]).one_of(&NAMES),
            5 => self.one_of(&NAMES).put(".").one_of(&NAMES),
            6..10 => self.number(),
            _ => self.one_of(&NAMES),
        };
    }

    fn enclosed(&mut self, open: &str, room: u8, close: &str) -> &mut Self {
        self.put(open).expression(room - 1);
        self.put(close)
    }

    fn json(&mut self, room: u8) {
        let member = |writer: &mut Self| writer.put("\"").one_of(&NAMES).put("\": ").json(room - 1);
        match self.random.u8(if room > 0 { 0..6 } else { 2..6 }) {
            0 => self.put("{").list(member).put("}"),
            1 => self.put("[").list(|writer| writer.json(room - 1)).put("]"),
            2 => self.put("\"").one_of(&NAMES).put("\""),
            3 => self.one_of(&["null", "true", "false"]),
            _ => self.number(),
        };
    }
}
