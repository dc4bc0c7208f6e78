//! Checks that the items go together: there is an entry point, and one source of tokens.

use crate::{
    diagnostic::Diagnostic,
    syntax::tree::{Body, Definition, Syntax},
};

pub(crate) fn check(syntax: &Syntax, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.extend(no_entry_point(syntax));
    for template in syntax.definitions.iter().filter(|definition| !definition.parameters.is_empty()) {
        check_template(template, diagnostics);
    }
    if syntax.lexer.is_some() {
        check_beside_extern(syntax, diagnostics);
    }
}

fn no_entry_point(syntax: &Syntax) -> Option<Diagnostic> {
    let may_be_lost = syntax.is_partial || !syntax.maybe_defined.is_empty();
    if may_be_lost || syntax.definitions.iter().any(|definition| definition.is_public) {
        return None;
    }
    let error = Diagnostic::error(
        syntax.location.as_ref()?,
        "the grammar has no `pub` item, so nothing can be parsed",
    );
    let is_fit =
        |definition: &&Definition| definition.parameters.is_empty() && !definition.alternatives().is_empty();
    Some(match syntax.definitions.iter().find(is_fit) {
        Some(first) => error
            .help(format!("put `pub` before the item where parsing starts, perhaps `{}`", first.name.text)),
        None => error.help("add one, such as `pub struct Greeting = \"hello\";`"),
    })
}

fn check_template(template: &Definition, diagnostics: &mut Vec<Diagnostic>) {
    let name = &template.name.text;
    if template.is_public {
        let error =
            Diagnostic::error(&template.name.location, format!("the template `{name}` cannot be `pub`"));
        diagnostics.push(
            error.help(format!("make one use of it the entry point: `pub struct Start = {name}<..>;`")),
        );
    }
    for (example, _) in &template.attributes.examples {
        let error =
            Diagnostic::error(&example.location, format!("the template `{name}` cannot be tried on a text"));
        diagnostics.push(error.help("put the example on an item that uses it"));
    }
}

fn check_beside_extern(syntax: &Syntax, diagnostics: &mut Vec<Diagnostic>) {
    let mut refuse = |location, what, help| {
        let message = format!("{what} cannot stand beside `extern`, since your own lexer reads the text");
        diagnostics.push(Diagnostic::error(location, message).help(help));
    };
    for skip in &syntax.skips {
        refuse(&skip.pattern.regex.location, "`skip`", "skip this text in your lexer");
    }
    if let Some(layout) = &syntax.layout {
        refuse(
            &layout.location,
            "`layout`",
            "let your lexer give these tokens, and list them in the `extern` block",
        );
    }
    for definition in &syntax.definitions {
        if matches!(definition.body, Body::Token { .. }) {
            refuse(
                &definition.name.location,
                "`token`",
                "read it in your lexer, and list it in the `extern` block",
            );
        }
        for (example, _) in &definition.attributes.examples {
            refuse(&example.location, "an example", "try it in a `#[test]` instead");
        }
    }
}
