//! An interactive calculator with variables, whose line editing comes from its grammar.
//!
//! Tab offers what `expected` says can come next. Enter asks for another line while the text is `Incomplete`,
//! and an empty line gives up on that. Every mistake in an entry is drawn at once, by `recover`.
//!
//! ```text
//! cargo run --example repl
//! >>> let radius = 2
//! >>> if radius > 1 then (radius *
//! ...   radius) else 0
//! 4
//! ```

use std::collections::BTreeMap;

use earley::ErrorKind;
use rustyline::{
    CompletionType, Config, Context, Editor, Helper, completion::Completer, error::ReadlineError,
    highlight::Highlighter, hint::Hinter, history::DefaultHistory, validate::Validator,
};

use language::{Entry, Expr, Statement};

earley::grammar! {
    mod language {
        skip r"\s+";
        #[name("a number")]
        token Number: f64 = r"[0-9]+(\.[0-9]+)?";
        #[reserved]
        #[name("a name")]
        token Name = "[a-z][a-z0-9_]*";

        pub struct Entry = Statement ** ";";

        enum Statement { Let = "let" Name "=" Expr, Show = Expr }

        enum Expr {
            Number,
            Name,
            _ = "(" Expr ")",
            #[right(1)]    If = "if" Expr "then" Expr "else" Expr,
            #[nonassoc(2)] Comparison = Expr ("<" | ">" | "==") Expr,
            #[left(3)]     Sum = Expr ("+" | "-") Expr,
            #[left(4)]     Product = Expr ("*" | "/") Expr,
            #[right(5)]    Negative = "-" Expr,
        }
    }
}

/// `evaluate` recurses, with larger frames than the default limit on depth allows for.
const DEEPEST: usize = 500;

#[derive(Default)]
struct Session {
    variables: BTreeMap<String, f64>,
    /// The earlier lines of an entry that is not finished.
    pending: String,
}

impl Session {
    /// What to print for a line, or `None` if the entry goes on.
    fn enter(&mut self, line: &str) -> Option<Vec<String>> {
        let text = std::mem::take(&mut self.pending) + line;
        let (entry, errors) = Entry::parser().max_depth(DEEPEST).recover(&text);
        match (entry, errors.first()) {
            (_, Some(first)) if first.kind() == ErrorKind::Incomplete && !line.trim().is_empty() => {
                self.pending = text + "\n";
                None
            }
            (Some(Entry(statements)), None) => Some(self.run(&statements)),
            _ => Some(errors.iter().map(|error| error.render("entry", text.trim_end())).collect()),
        }
    }

    fn run(&mut self, statements: &[Statement<'_>]) -> Vec<String> {
        let mut printed = Vec::new();
        for statement in statements {
            let (Statement::Let(_, expr) | Statement::Show(expr)) = statement;
            match (statement, self.evaluate(expr)) {
                (Statement::Let(name, _), Ok(value)) => _ = self.variables.insert((*name).to_owned(), value),
                (Statement::Show(_), Ok(value)) => printed.push(value.to_string()),
                (_, Err(name)) => {
                    printed.push(format!("error: `{name}` has no value; give it one with `let {name} = 1`"));
                    break;
                }
            }
        }
        printed
    }

    /// Fails with the first name that has no value.
    fn evaluate<'i>(&self, expr: &Expr<'i>) -> Result<f64, &'i str> {
        Ok(match expr {
            Expr::Number(number) => *number,
            Expr::Name(name) => *self.variables.get(*name).ok_or(*name)?,
            Expr::If(test, yes, no) => self.evaluate(if self.evaluate(test)? != 0.0 { yes } else { no })?,
            Expr::Negative(operand) => -self.evaluate(operand)?,
            Expr::Comparison(left, sign, right)
            | Expr::Sum(left, sign, right)
            | Expr::Product(left, sign, right) => apply(self.evaluate(left)?, sign, self.evaluate(right)?),
        })
    }

    /// Where the word at the end of `typed` starts, and the words that it can become.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let text = self.pending.clone() + typed;
        let expected = Entry::parser().expected(&text).unwrap_or_default();
        // After `th`, both a longer name and an operator can come. The half-typed word is what Tab is for.
        let start = expected.iter().map(|token| token.start()).min().unwrap_or(text.len());
        let mut words = Vec::new();
        for token in expected.iter().filter(|token| token.start() == start) {
            words.extend(token.literal().map(str::to_owned));
            if *token == "a name" {
                words.extend(self.variables.keys().filter(|name| name.starts_with(&text[start..])).cloned());
            }
        }
        (start.saturating_sub(self.pending.len()), words)
    }
}

fn apply(left: f64, sign: &str, right: f64) -> f64 {
    match sign {
        "<" => f64::from(left < right),
        ">" => f64::from(left > right),
        "==" => f64::from(left == right),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        _ => left / right,
    }
}

impl Completer for Session {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl Hinter for Session {
    type Hint = String;
}

impl Highlighter for Session {}
impl Validator for Session {}
impl Helper for Session {}

fn main() -> rustyline::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Session, DefaultHistory> = Editor::with_config(config)?;
    editor.set_helper(Some(Session::default()));
    println!("Try `let x = 2; x * 21`. Tab completes, and Ctrl-D quits.");
    let mut prompt = ">>> ";
    loop {
        let line = editor.readline(prompt);
        let session = editor.helper_mut().expect("the helper was set");
        match line {
            Ok(line) => session.enter(&line).into_iter().flatten().for_each(|answer| println!("{answer}")),
            Err(ReadlineError::Interrupted) => session.pending.clear(),
            Err(ReadlineError::Eof) => {
                session.enter("").into_iter().flatten().for_each(|answer| println!("{answer}"));
                return Ok(());
            }
            Err(error) => return Err(error),
        }
        prompt = if session.pending.is_empty() { ">>> " } else { "... " };
    }
}

#[cfg(test)]
mod tests {
    use super::Session;

    #[test]
    fn an_unfinished_entry_goes_on() {
        let mut session = Session::default();
        assert_eq!(session.enter("let r = 2; if r > 1 then (r *"), None);
        assert_eq!(session.enter("r) else 0").unwrap(), ["4"]);
        assert_eq!(session.enter("1 +"), None);
        assert!(session.enter("").unwrap()[0].contains("found end of input"));
    }

    #[test]
    fn every_mistake_is_drawn_and_nothing_runs() {
        let mut session = Session::default();
        let drawn = session.enter("let a = 1; let = 2; 3 $ + 4; (5 + 6))").unwrap();
        let places: Vec<_> = drawn.iter().map(|error| error.lines().nth(1).unwrap().trim()).collect();
        assert_eq!(places, ["--> entry:1:16", "--> entry:1:23", "--> entry:1:37"]);
        assert!(session.variables.is_empty());
    }

    #[test]
    fn completes_what_can_stand_there() {
        let mut session = Session::default();
        session.enter("let length = 1; let theta = 2");
        assert_eq!(session.completions("le"), (0, vec!["let".to_owned(), "length".to_owned()]));
        assert_eq!(session.completions("1 + le"), (4, vec!["length".to_owned()]));
        session.enter("if 1");
        assert_eq!(session.completions(" th"), (1, vec!["then".to_owned()]));
        assert!(session.completions(") ").1.is_empty());
    }
}
