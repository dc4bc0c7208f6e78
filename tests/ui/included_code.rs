earley::grammar! {
    mod wrong {
        include "files/actions.earley";
    }
}

fn main() {}
