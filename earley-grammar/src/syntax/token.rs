//! Rust tokens that know their location, whether the compiler read them or we did.

use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};

use crate::location::Location;

/// The deepest nesting of brackets that is looked into.
pub(super) const MAX_BRACKETS: usize = 256;

/// A word, a mark, a literal, or a pair of brackets with all between them.
pub(super) struct Token {
    pub tree: TokenTree,
    /// As written. For a group, its opening bracket.
    pub text: String,
    pub children: Vec<Token>,
    pub location: Location,
}

impl Token {
    pub fn new(tree: TokenTree, children: Vec<Token>, location: Location) -> Token {
        let text = match &tree {
            TokenTree::Group(group) => match group.delimiter() {
                Delimiter::Parenthesis => "(",
                Delimiter::Bracket => "[",
                Delimiter::Brace => "{",
                Delimiter::None => "$",
            }
            .to_owned(),
            other => other.to_string(),
        };
        Token { tree, text, children, location }
    }

    pub fn ident(&self) -> Option<&Ident> {
        if let TokenTree::Ident(ident) = &self.tree { Some(ident) } else { None }
    }

    pub fn is_word(&self) -> bool {
        self.ident().is_some()
    }

    pub fn literal(&self) -> Option<syn::Lit> {
        if let TokenTree::Literal(literal) = &self.tree { Some(syn::Lit::new(literal.clone())) } else { None }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.tree, TokenTree::Literal(_))
    }

    /// Whether it is a mark, and another follows with no space.
    pub fn is_joint(&self) -> bool {
        matches!(&self.tree, TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint)
    }
}

/// Locates the macro's input. `count` numbers the tokens.
pub(super) fn from_stream(stream: TokenStream, count: &mut usize) -> Vec<Token> {
    convert(stream, Delimiter::Brace, 0, count)
}

fn convert(stream: TokenStream, within: Delimiter, depth: usize, count: &mut usize) -> Vec<Token> {
    let mut tokens = Vec::new();
    for tree in stream {
        *count += 1;
        let location = Location::new(tree.span(), None, *count);
        let TokenTree::Group(group) = &tree else {
            tokens.push(Token::new(tree, Vec::new(), location));
            continue;
        };
        let delimiter = group.delimiter();
        let children = if depth < MAX_BRACKETS {
            convert(group.stream(), delimiter, depth + 1, count)
        } else {
            Vec::new()
        };
        if delimiter == Delimiter::None && is_transparent(&children, within) {
            tokens.extend(children);
        } else {
            tokens.push(Token::new(tree, children, location));
        }
    }
    tokens
}

/// Whether to open a fragment that a `macro_rules!` has substituted. An expression stays closed, or it would
/// lose its precedence.
fn is_transparent(fragment: &[Token], within: Delimiter) -> bool {
    fragment.len() < 2 || within == Delimiter::Bracket || matches!(&*fragment[0].text, "pub" | "use")
}

/// The tokens as the compiler takes them.
pub(super) fn to_stream(tokens: &[Token]) -> TokenStream {
    tokens.iter().map(|token| token.tree.clone()).collect()
}

/// Visits the tokens, and all within their brackets.
pub(super) fn each_token<'t>(tokens: &'t [Token], visit: &mut dyn FnMut(&'t Token)) {
    for token in tokens {
        visit(token);
        each_token(&token.children, visit);
    }
}
