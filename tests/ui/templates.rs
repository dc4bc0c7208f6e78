earley::grammar! {
    mod g {
        token N: u8 = "[0-9]";
        #[accepts("1")] pub rule List<X>: Vec<X> { X* }
        rule Nest<X> { X, Nest<("(" X ")")> }
        rule Ping<X> { X, Pong<X?> }
        rule Pong<X> { "!" Ping<X> }
        pub rule S { List, List<N, N>, N<N>, Spanned, Nest<N>, Ping<N> }
    }
}

earley::grammar! {
    mod doubling {
        rule Two<X>: (X, X) { (X X) }
        rule Four<X> { Two<Two<X>> }
        pub rule S { Four<Two<Two<Two<Two<Two<Two<Two<Two<"x">>>>>>>>> }
    }
}

fn main() {}
