//! A scratch folder that holds the sample grammars, and the command run within it.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use earley_cli::{Grammar, Source};
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        for sample in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars")).unwrap() {
            let sample = sample.unwrap();
            fs::copy(sample.path(), folder.path(sample.file_name())).unwrap();
        }
        folder
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Folder {
        Folder::new().and(name, contents)
    }

    pub fn and(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        Run::of(&mut self.command(arguments), input.as_ref())
    }

    /// `earley parse` with `-i`.
    pub fn parse(&self, arguments: &str, input: &str) -> Run {
        Run::of(self.command("parse").args(arguments.split_whitespace()).args(["-i", input]), b"")
    }
}

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Run {
        let mut child = command.spawn().unwrap();
        // A command that fails early never reads its input.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap_or_else(|| panic!("killed: {err}")), out, err }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, expected: &str) -> Run {
        assert_eq!(self.out, expected, "{}", self.err);
        self
    }

    /// On standard error.
    #[track_caller]
    pub fn says(self, piece: &str) -> Run {
        assert!(self.err.contains(piece), "no {piece:?} in:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn says_nothing(self) -> Run {
        assert_eq!(self.err, "");
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

#[track_caller]
pub fn grammar(name: &str, text: &str) -> Grammar {
    Grammar::read(Source::new(name, text), None, None).unwrap_or_else(|failure| panic!("{failure}"))
}

/// Checks the number of parses of each input, through the library.
#[track_caller]
pub fn assert_counts(name: &str, text: &str, expected: &[(&str, u128)]) {
    let grammar = grammar(name, text);
    let program = grammar.compile().unwrap();
    for &(input, count) in expected {
        let found = program.parser().count(input).unwrap().map_or(Some(0), |found| found.to_u128());
        assert_eq!(found, Some(count), "{input:?} in {text}");
    }
}

/// Checks that a grammar is refused, with this message at this `line:column`.
#[track_caller]
pub fn assert_refused(name: &str, text: &str, place: &str, message: &str) {
    let shown = Grammar::read(Source::new(name, text), None, None).expect_err(text).to_string();
    assert!(shown.contains(message) && shown.contains(&format!("{name}:{place}\n")), "{shown}");
}

/// Checks that a grammar is read with a warning that has this message.
#[track_caller]
pub fn assert_warns(name: &str, text: &str, message: &str) {
    let warnings: String = grammar(name, text).warnings().iter().map(ToString::to_string).collect();
    assert!(warnings.contains(message), "no {message:?} for {text}\n{warnings}");
}

/// A path in the public data beside the checkout. Without that, the test is skipped, or in CI fails.
pub fn shared(path: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data").join(path);
    if !path.exists() {
        assert!(std::env::var_os("CI").is_none(), "{} is missing", path.display());
        eprintln!("skipped: {} is missing", path.display());
    }
    path.exists().then_some(path)
}

/// Checks that the conversion of a grammar has no warning, and each of these pieces.
#[track_caller]
pub fn assert_converts_to(name: &str, rules: &str, pieces: &[&str]) {
    let source = grammar(name, rules).to_rust().unwrap_or_else(|failure| panic!("{failure}"));
    for piece in pieces {
        assert!(source.contains(piece), "no {piece:?} in\n{source}");
    }
    Folder::with("g.rs", &source).run("check g.rs").exits(0).says_nothing();
}

/// Checks that a grammar and its conversion agree on every text of up to five `pieces`, and that some are sentences.
#[track_caller]
pub fn assert_same_sentences(name: &str, rules: &str, pieces: &[&str]) {
    assert!(compare_with_conversion(name, rules, pieces, 5).1 > 1, "the pieces make next to no sentence");
}

/// The conversion, and how many of the texts are sentences.
#[track_caller]
pub fn compare_with_conversion(name: &str, rules: &str, pieces: &[&str], longest: usize) -> (String, usize) {
    let original = grammar(name, rules);
    let source = original.to_rust().unwrap_or_else(|failure| panic!("{rules}\n{failure}"));
    let converted = grammar("converted.rs", &source);
    let programs = [original.compile().unwrap(), converted.compile().unwrap()];
    let parsers = programs.each_ref().map(|program| program.parser());
    let (mut texts, mut accepted) = (vec![(String::new(), 0)], 0);
    while let Some((text, length)) = texts.pop() {
        let [before, after] = parsers.each_ref().map(|parser| parser.count(&text).unwrap().is_some());
        assert_eq!(before, after, "{text:?} in\n{rules}\n{source}");
        accepted += usize::from(before);
        if length < longest {
            texts.extend(pieces.iter().map(|piece| (format!("{text}{piece}"), length + 1)));
        }
    }
    (source, accepted)
}
