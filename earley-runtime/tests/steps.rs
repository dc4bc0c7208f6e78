//! Every long call counts its steps, and so can be limited and cancelled.

use earley::ErrorKind;

earley::grammar! {
    #[allow(earley::ambiguous, earley::cycle)]
    mod text {
        pub rule Cubic { Cubic Cubic, "b" }
        pub rule Linear { "b"* }
        #[ordered]
        pub rule Tangle { Knot Knot?, "b" }
        #[ordered]
        rule Knot { Tangle? Tangle?, Knot? Knot? Knot? }
    }
}

earley::grammar! {
    mod tokens {
        extern u8 { "a" = 0 }
        pub rule List { "a"* }
    }
}

#[test]
fn every_long_call_can_be_cancelled() {
    let long = "b".repeat(200_000);
    let cubic = || text::Cubic::parser().max_steps(u64::MAX).cancel_when(|| true).clone();
    let endless = (0..).map(|at| (Ok::<u8, ()>(0), at..at + 1));
    let errors = [
        text::Linear::parser().cancel_when(|| true).parse(&long).err(),
        tokens::List::parser().cancel_when(|| true).parse(endless).err(),
        cubic().recognize(&long).err(),
        cubic().forest(&long).err(),
        cubic().chart(&long).err(),
        cubic().fragments(&long).err(),
        cubic().stream().feed(&long).err(),
        cubic().recover(&format!("?{long}")).1.pop(),
    ];
    for error in errors {
        assert_eq!(error.unwrap().message(), "cancelled by the function given to `cancel_when`");
    }
    assert_eq!(text::Linear::parser().cancel_when(|| false).parse(&long), Ok(()));
}

#[test]
fn the_search_for_a_derivation_without_cycles_is_limited() {
    let short = "b".repeat(40);
    let mut parser = text::Tangle::parser();
    parser.recognize(&short).unwrap();
    let enough_to_recognise = parser.stats().steps();
    parser.parse(&short).unwrap();
    let mut parser = parser.max_steps(enough_to_recognise);
    assert_eq!(parser.parse(&short).unwrap_err().kind(), ErrorKind::Limit);
}
