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
        }))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(iter::once(LabeledSpan::new_primary_with_span(Some("here".into()), self.span()))))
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
    fn has_a_code_and_labels_its_span() {
        let error = Error::invalid(Span::new(2, 5), "odd".into());
        let labels: Vec<_> = error.labels().unwrap().map(|label| (label.offset(), label.len())).collect();
        assert_eq!(labels, [(2, 3)]);
        assert_eq!(error.code().unwrap().to_string(), "earley::invalid");
    }
}
