//! [`Error`] as a `miette` diagnostic. It holds no text: give the report one with `with_source_code`.

use alloc::boxed::Box;
use core::{fmt::Display, iter};

use miette::{Diagnostic, LabeledSpan, SourceSpan};

use super::{Error, ErrorKind};
use crate::Span;

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(match self.kind() {
            ErrorKind::Unexpected => "earley::unexpected",
            ErrorKind::Incomplete => "earley::incomplete",
            ErrorKind::Ambiguous => "earley::ambiguous",
            ErrorKind::Invalid => "earley::invalid",
            ErrorKind::Limit => "earley::limit",
            ErrorKind::Io => "earley::io",
        }))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let primary = LabeledSpan::new_primary_with_span(Some("here".into()), self.span());
        let notes = self.notes().map(|(span, note)| LabeledSpan::new_with_span(Some(note.into()), span));
        Some(Box::new(iter::once(primary).chain(notes)))
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(Error::help(self)?))
    }
}

impl From<Span> for SourceSpan {
    fn from(span: Span) -> SourceSpan {
        (span.start, span.len()).into()
    }
}

#[cfg(test)]
mod tests {
    use alloc::{string::ToString, vec::Vec};

    use super::*;

    #[test]
    fn has_a_code_and_labels_its_span_and_its_notes() {
        let mut error = Error::invalid(Span::new(2, 5), "odd".into());
        error.add_note(Span::new(0, 1), "opened".into());
        error.offer_help("close it".into());
        assert_eq!(Diagnostic::help(&error).unwrap().to_string(), "close it");
        let labels: Vec<_> = error.labels().unwrap().map(|label| (label.offset(), label.len())).collect();
        assert_eq!(labels, [(2, 3), (0, 1)]);
        assert_eq!(error.code().unwrap().to_string(), "earley::invalid");
    }
}
