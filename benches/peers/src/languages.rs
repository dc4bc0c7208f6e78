//! Python and JavaScript, by tree-sitter's own grammars. What it cannot read becomes an error node.

pub use tree_sitter::Tree;
use tree_sitter::{Language, Parser};

pub fn tree_sitter_python(text: &str) -> Tree {
    parse(&tree_sitter_python::LANGUAGE.into(), text)
}

pub fn tree_sitter_javascript(text: &str) -> Tree {
    parse(&tree_sitter_javascript::LANGUAGE.into(), text)
}

pub(crate) fn parse(language: &Language, text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(language).expect("the versions of tree-sitter agree");
    parser.parse(text, None).expect("nothing cancels the parse")
}
