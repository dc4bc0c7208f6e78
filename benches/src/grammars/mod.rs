//! The benchmark's languages, written as a user of earley would write them.

earley::grammar! {
    pub mod json {
        include "src/grammars/json.earley";
    }
}

earley::grammar! {
    pub mod statements {
        include "src/grammars/statements.earley";
    }
}

earley::grammar! {
    #[allow(earley::ambiguous)]
    pub mod sums {
        pub enum Sum { Add = Sum "+" Sum, A = "a" }
    }
}
