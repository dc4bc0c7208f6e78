//! What holds for every grammar and every text.

use earley::{Error, ErrorKind};

/// No drawing of one error needs more bytes.
const LONGEST_DRAWING: usize = 8 << 10;

/// Nothing in `message` can steer a terminal, beyond ending a line or moving to a tab stop.
#[track_caller]
pub fn assert_printable(message: &str) {
    assert!(!message.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\t')), "{message:?}");
}

/// Holds the results of `recognize`, `parse` and `recover` on one text against each other.
pub fn assert_consistent<T: PartialEq + std::fmt::Debug>(
    text: &str,
    recognized: Result<(), Error>,
    parsed: Result<T, Error>,
    (recovered, errors): (Option<T>, Vec<Error>),
) {
    assert_eq!(recognized.as_ref().err().filter(is_syntax), parsed.as_ref().err().filter(is_syntax));
    assert_eq!(errors.first(), parsed.as_ref().err());
    match parsed {
        Ok(value) => assert_eq!(recovered, Some(value)),
        Err(_) => assert_eq!(recovered.is_some(), errors.iter().all(|error| is_syntax(&error)), "{errors:?}"),
    }
    let mistakes = errors.iter().filter(is_syntax);
    assert!(mistakes.is_sorted_by(|one, next| one.span().end <= next.span().start), "{errors:?}");
    errors.iter().for_each(|error| assert_drawable(error, text));
}

fn is_syntax(error: &&Error) -> bool {
    matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete)
}

fn assert_drawable(error: &Error, text: &str) {
    assert!(text.get(error.span().range()).is_some(), "{error:?}");
    let before = text[..error.span().start].replace("\r\n", "\n");
    assert_eq!(error.line(), before.split(['\n', '\r']).count(), "{error:?}");
    for drawing in [error.to_string(), error.render("input", text)] {
        assert_printable(&drawing);
        assert!(drawing.len() <= LONGEST_DRAWING, "{drawing}");
    }
}
