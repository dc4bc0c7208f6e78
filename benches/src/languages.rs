//! The grammars of the `python` and `javascript` examples. Their `include`s go through the link `examples`.

#[path = "../../examples/python/checks.rs"]
mod checks;

use python as ast;

earley::grammar! {
    #[earley::arena]
    pub mod python { include "examples/python/python.earley"; }
}

earley::grammar! {
    #[earley::arena]
    pub mod javascript { include "examples/javascript/grammar/script.earley"; }
}
