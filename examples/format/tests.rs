use fastrand::Rng;

use crate::{File, format};

const SAMPLE: &str = include_str!("sample.txt");

fn formatted(text: &str) -> String {
    let syntax = File::parser().syntax(text);
    assert!(syntax.errors().is_empty(), "{syntax:?}");
    format(&syntax)
}

/// Each comment, with the number of tokens before it.
fn comments(text: &str) -> Vec<(usize, &str)> {
    let (syntax, mut tokens) = (File::parser().syntax(text), 0);
    let comments = syntax.leaves().filter_map(|leaf| {
        tokens += usize::from(!leaf.is_skip());
        leaf.kind().ends_with("Comment").then_some((tokens, leaf.text()))
    });
    comments.collect()
}

#[test]
fn formats_the_sample() {
    let expected = r#"// The greatest common divisor.
fn gcd(a, b) { // by Euclid
    while b > 0 {
        let rest = a - a / b * b;
        a = b;
        b = rest; /* and again */

        // Nothing more to do here.
    }
    return a;
}
if gcd(12, /* or 18 */ -8) == (2 + 2) {
    print("four");
} else {}
"#;
    assert_eq!(formatted(SAMPLE), expected);
    assert_eq!([formatted(""), formatted(" \n")], ["", ""]);
}

#[test]
fn is_idempotent_and_changes_neither_the_tree_nor_the_comments() {
    const GAPS: [&str; 10] = [
        " ",
        " ",
        "\t ",
        "\n",
        "\r\n",
        "\n\n\n",
        " // line \n",
        "\n// own line\n",
        " /* a */",
        "\n/* b\n c */ ",
    ];
    let source = SAMPLE.to_owned() + "x = - -(1 / f()); fn g() {}";
    let (sample, mut random) = (File::parser().syntax(&source), Rng::with_seed(1));
    for _ in 0..300 {
        let mut gap =
            || (0..random.usize(1..3)).map(|_| GAPS[random.usize(..GAPS.len())]).collect::<String>();
        let text: String =
            sample.leaves().filter(|leaf| !leaf.is_skip()).map(|leaf| gap() + leaf.text()).collect();
        let text = text + &gap();
        let once = formatted(&text);
        assert_eq!(formatted(&once), once);
        assert_eq!(File::parse(&once).unwrap(), File::parse(&text).unwrap());
        assert_eq!(comments(&once), comments(&text));
    }
}
