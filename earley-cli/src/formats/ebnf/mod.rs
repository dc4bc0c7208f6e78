//! EBNF, in the notation of the W3C (`a ::= b c*`) or of ISO 14977 (`a = b, {c};`).
//!
//! Many files of this name keep to neither, and mix in the habits of BNF. The reader of BNF takes those.

mod iso;
mod w3c;

use std::sync::Arc;

use super::{
    bnf,
    cursor::{Comments, Cursor},
    reader::Reader,
};
use crate::{
    spec::Spec,
    text::{Place, Report, Source},
};

pub(super) fn read(source: &Arc<Source>) -> Spec {
    let is_iso = iso::begins_rule(Cursor::new(source).past(Comments { line: &["//", "#"], ..iso::COMMENTS }));
    let (spec, is_certain) = if is_iso { iso::read(source) } else { w3c::read(source) };
    let Some(fault) = spec.first_error().filter(|_| !is_certain) else { return spec };
    let mut loose = bnf::read(source);
    if loose.has_errors() {
        return spec;
    }
    let notation = if is_iso { "ISO 14977" } else { "the W3C" };
    let warning = Report::warning(format!("this is not the EBNF of {notation}, so the file is read as BNF"));
    loose.reports.insert(0, warning.at(fault.place.clone()).help("`--format bnf` says so"));
    loose
}

/// Neither notation has escapes, but people write them.
fn doubt_escapes(reader: &mut Reader, place: Place) {
    if [r"\n", r"\r", r"\t"].iter().any(|escape| place.text().contains(escape)) {
        let warning =
            Report::warning("EBNF has no escapes, so this backslash is a character of its own").at(place);
        reader.warn_once(warning.help("`--format bnf` reads escapes, and the W3C's notation has `#xA`"));
    }
}
