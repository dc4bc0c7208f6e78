earley::grammar! {
    mod no_text {
        pub rule S { "a", Endless, Innocent, Ping, Empty }
        rule Endless { "(" Endless ")" }
        rule Innocent { "b" Endless }
        rule Ping { "ping" Pong+ }
        rule Pong { "pong" Ping }
        enum Empty {}
    }
}

earley::grammar! {
    mod cycles {
        pub rule Outer { Inner, "x" }
        rule Inner { "-"? Outer }
        pub rule Gaps { Gap* }
        rule Gap { " "? }
    }
}

earley::grammar! {
    mod unused {
        pub rule S { "a" }
        token Space = " +";
        rule List<X> { X* }
        #[deny(earley::unused)] rule Orphan { "b" }
        #[allow(earley::unused)] rule Kept { KeptToo }
        rule KeptToo { "c" }
    }
}

fn main() {}
