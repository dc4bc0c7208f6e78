earley::grammar! {
    mod mistakes {
        include "files/mistakes.earley";
        include "files/circle.earley";
        pub rule S { A B }
    }
}

earley::grammar! {
    mod unreadable {
        include "files/absent.earley";
        include "files";
        include "files/unclosed.earley";
        include "files/unended.earley";
        include "files/unopened.earley";
        include "files/comment.earley";
        include "files/quote.earley";
        include "files/raw_string.earley";
        include "files/curly_quotes.earley";
        include "files/latin_1.earley";
        pub rule S { DefinedInOneOfThem }
    }
}

fn main() {}
