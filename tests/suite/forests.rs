//! The typed calls that count, weigh and draw readings.

use earley::ErrorKind;

earley::grammar! {
    #[allow(earley::ambiguous)]
    mod sums {
        token N: i32 = "[0-9]";

        pub rule E: i32 {
            N,
            #[weight(0.5)] a:E "-" b:E => a - b,
            #[weight(2)] a:N "-" b:E =>? (b != 0).then(|| a - b).ok_or("nothing to take"),
        }
    }
}

earley::grammar! {
    #[allow(earley::ambiguous)]
    mod noted {
        state Vec<&'static str>;
        extern Tok { "x" = Tok::X }

        pub rule S: usize {
            "x" => { state.push("light"); state.len() },
            #[weight(3)] "x" => { state.push("heavy"); state.len() },
        }
    }
}

#[derive(Clone)]
enum Tok {
    X,
}

#[test]
fn the_weights_of_the_trees_add_up_to_the_total() {
    let forest = sums::E::forest("9-4-1").unwrap();
    let trees: Vec<_> = forest.weighted_trees().map(Result::unwrap).collect();
    let sixteenths: Vec<_> = trees.iter().map(|&(value, log)| (value, (16.0 * log.exp()).round())).collect();
    assert_eq!(sixteenths, [(4, 4.0), (4, 16.0), (6, 4.0), (6, 16.0), (6, 16.0), (6, 64.0)]);
    assert_eq!(forest.count().to_u128(), Some(6));
    assert!((forest.total_log_weight().exp() - 7.5).abs() < 1e-12);
    assert!((forest.best_log_weight().exp() - 4.0).abs() < 1e-12);
    assert_eq!(forest.best(), Ok(6));
}

#[test]
fn the_best_tree_is_not_passed_over_when_its_action_fails() {
    let error = sums::E::forest("9-4-4").unwrap().best().unwrap_err();
    assert_eq!((error.kind(), error.to_string()), (ErrorKind::Invalid, "1:1: nothing to take".into()));
}

#[test]
fn only_the_best_tree_touches_the_state() {
    let forest = noted::S::forest([(Ok::<_, ()>(Tok::X), 0..1)]).unwrap();
    let mut notes = Vec::new();
    assert_eq!(forest.best(&mut notes), Ok(1));
    assert_eq!(forest.weighted_trees(&mut notes).next(), Some(Ok((2, 0.0))));
    assert_eq!(notes, ["heavy", "light"]);
}

#[test]
fn a_drawing_shows_the_text_of_tokens() {
    assert!(sums::E::forest("7").unwrap().to_dot().contains(r#"N \"7\""#));
}

#[test]
fn a_parser_goes_on_after_a_chart_and_a_prefix() {
    let mut parser = sums::E::parser();
    assert_eq!(parser.chart("1-").unwrap().set_sizes(), [3, 3, 5]);
    assert_eq!(parser.prefix_log_weight("1-"), Ok(f64::INFINITY));
    assert_eq!(parser.prefix_log_weight("1--").unwrap_err().column(), 3);
    assert_eq!(parser.parse("1"), Ok(1));
}
