//! Finds the `grammar!` calls in a Rust file, and not those in its comments or strings.

use std::{ops::Range, sync::Arc};

use proc_macro2::{TokenStream, TokenTree};

use crate::text::{Place, Report, Source};

pub(super) struct Call {
    /// From `grammar` to the closing bracket.
    pub(super) whole: Place,
    /// Within the brackets.
    inside: Range<usize>,
    /// The names that stand in it outside any rule: the module's and the items'.
    names: Vec<String>,
}

/// In the order of the file.
pub(super) fn find(source: &Arc<Source>) -> Result<Vec<Call>, Report> {
    let tokens: TokenStream = source.text.parse().map_err(|error: proc_macro2::LexError| {
        let report = Report::error("this file cannot be read as Rust from here on");
        report.at(Place::new(source, error.span().byte_range())).help("look for an open bracket or quote")
    })?;
    let (mut calls, mut unsearched) = (Vec::new(), vec![tokens]);
    while let Some(tokens) = unsearched.pop() {
        let tokens: Vec<_> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            match &tokens[..at] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                    if name == "grammar" && bang.as_char() == '!' =>
                {
                    let brackets = group.span().byte_range();
                    calls.push(Call {
                        whole: Place::new(source, name.span().byte_range().start..brackets.end),
                        inside: brackets.start + 1..brackets.end - 1,
                        names: names_in(group.stream()),
                    });
                }
                _ => unsearched.push(group.stream()),
            }
        }
    }
    calls.sort_by_key(|call| call.inside.start);
    Ok(calls)
}

fn names_in(module: TokenStream) -> Vec<String> {
    let opened = module.into_iter().flat_map(|token| match token {
        TokenTree::Group(group) => group.stream(),
        token => token.into(),
    });
    opened
        .filter_map(|token| if let TokenTree::Ident(name) = token { Some(name.to_string()) } else { None })
        .collect()
}

impl Call {
    /// Whether `start`, a name or `module::Name`, can be one of its items.
    pub(super) fn has(&self, start: &str) -> bool {
        start.split("::").all(|wanted| self.names.iter().any(|name| name == wanted))
    }

    /// What stands within the brackets, at the line and offset that it has in the file.
    pub(super) fn contents(&self) -> String {
        let text = &self.whole.source.text;
        let before = text[..self.inside.start].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
        before.chain(text[self.inside.clone()].chars()).collect()
    }
}
