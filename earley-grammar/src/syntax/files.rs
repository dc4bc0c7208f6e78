//! Grammar files: finding them, decoding them, and `include`.

use std::{
    fs, io,
    path::{Path, PathBuf},
    rc::Rc,
};

use proc_macro2::Span;

use super::{Parsed, Reader, token::Token, tree::Quoted};
use crate::{
    diagnostic::Diagnostic,
    location::{File, Location, Place},
};

const MAX_INCLUDE_DEPTH: usize = 32;

/// A file that is being read.
pub(super) struct OpenFile {
    pub name: String,
    /// Canonical.
    pub path: PathBuf,
}

impl Reader<'_> {
    /// Reads the items of a file, unless an earlier `include` has.
    pub(super) fn include(&mut self, name: &Quoted) -> Parsed<()> {
        let wanted = self.base.join(&name.text);
        let (path, contents) = match read(&wanted) {
            Ok(found) => found,
            Err(error) => return self.fail(unreadable(name, &error)),
        };
        if let Some(first) = self.open_files.iter().position(|open| open.path == path) {
            let names: Vec<&str> = self.open_files[first..].iter().map(|open| open.name.as_str()).collect();
            let cycle =
                Diagnostic::error(&name.location, format!("`{}` includes itself, in a cycle", name.text))
                    .note(format!("{} -> {}", names.join(" -> "), name.text))
                    .help("remove this `include`: the items of all files see one another");
            self.report(cycle);
            return Ok(());
        }
        if self.open_files.len() == MAX_INCLUDE_DEPTH {
            let message = format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep");
            return self
                .fail(Diagnostic::error(&name.location, message).help("include the files side by side"));
        }
        if self.syntax.module.included.contains(&path) {
            return Ok(());
        }
        self.syntax.module.included.push(path.clone());
        let (tokens, start) = self.tokens_of_file(&name.text, &contents, name.location.span)?;
        self.open_files.push(OpenFile { name: name.text.clone(), path });
        self.included_items(&tokens, &start);
        self.open_files.pop();
        Ok(())
    }

    /// Also gives the place where the file starts.
    pub(super) fn tokens_of_file(
        &mut self,
        name: &str,
        contents: &[u8],
        span: Span,
    ) -> Parsed<(Vec<Token>, Location)> {
        let (text, is_whole) = decode(contents);
        let file = Rc::new(File::new(name, &text));
        let order = self.token_count;
        let at = |offset| {
            Location::new(span, Some(Place { file: Rc::clone(&file), range: offset..offset }), order)
        };
        if !is_whole {
            let error = Diagnostic::error(&at(file.text.len()), "the file is not valid Unicode here");
            return self.fail(error.help("save it as UTF-8"));
        }
        Ok((self.scan(&file, span)?, at(0)))
    }
}

fn read(path: &Path) -> io::Result<(PathBuf, Vec<u8>)> {
    // Reading a pipe or a device might never end.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    Ok((path.canonicalize()?, fs::read(path)?))
}

fn unreadable(name: &Quoted, error: &io::Error) -> Diagnostic {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::error(&name.location, format!("cannot read `{}`: {reason}", name.text))
        .help("the path starts from the folder of the crate's `Cargo.toml`, also within an included file")
}

/// Decodes UTF-8, UTF-16 or UTF-32 up to the first fault, and says whether there was none.
fn decode(bytes: &[u8]) -> (String, bool) {
    // With no byte-order mark, the zeros of the first character tell: a grammar starts with ASCII.
    let (width, is_little_endian) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => (4, true),
        [0, 0, ..] => (4, false),
        [0xFF, 0xFE, ..] | [_, 0, ..] => (2, true),
        [0xFE, 0xFF, ..] | [0, ..] => (2, false),
        _ => {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            return (valid.to_owned(), valid.len() == bytes.len());
        }
    };
    let units = bytes.chunks_exact(width).map(|unit| {
        let shift_in = |sum: u32, byte: &u8| sum << 8 | u32::from(*byte);
        if is_little_endian { unit.iter().rev().fold(0, shift_in) } else { unit.iter().fold(0, shift_in) }
    });
    let characters: Vec<Option<char>> = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    let is_whole = bytes.len().is_multiple_of(width) && !characters.contains(&None);
    (characters.into_iter().map_while(|character| character).collect(), is_whole)
}
