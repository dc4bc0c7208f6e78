earley::grammar! {
    mod nested {
        pub rule Deep {
            ((((((((((((((((((((((((((((((((((((((((((((((((("x")))))))))))))))))))))))))))))))))))))))))))))))))
        }
        pub rule LongType:
            &&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&u8 { "x" => todo!() }
        pub rule LongAction: i8 { "x" => -------------------------------------------------1 }
        rule Wide<
            P0, P1, P2, P3, P4, P5, P6, P7, P8, P9, P10, P11, P12, P13, P14, P15, P16,
            P17, P18, P19, P20, P21, P22, P23, P24, P25, P26, P27, P28, P29, P30, P31, P32,
        > { "x" }
    }
}

earley::grammar! {
    mod huge_token {
        token Huge = "[ab]*a[ab]{40}";
        pub rule S { Huge }
    }
}

earley::grammar! {
    mod huge_skip {
        skip "((x{100}){100}){100}";
        pub rule S { "s" }
    }
}

// The harness writes these files, which are too long to keep.
earley::grammar! {
    mod many_rules { include "files/many_rules.earley"; }
}

earley::grammar! {
    mod many_variants { include "files/many_variants.earley"; }
}

earley::grammar! {
    mod many_levels { include "files/many_levels.earley"; }
}

earley::grammar! {
    mod many_brackets { include "files/many_brackets.earley"; }
}

earley::grammar! {
    mod many_includes { include "files/include_0.earley"; }
}

earley::grammar! {
    mod long_example { include "files/long_example.earley"; }
}

fn main() {}
