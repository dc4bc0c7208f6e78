//! A calculator: prints the tree and the value of an expression, or draws what is wrong with it.
//!
//! ```text
//! cargo run --example calc -- "2 * (3 + max(4, 5)) ^ 2"
//! ```

use std::{env, f64::consts, process::ExitCode};

use calc::Expr;

earley::grammar! {
    mod calc {
        skip r"\s+";
        #[name("a number")]
        token Num: f64 = r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";
        #[name("a name")]
        token Name = "[a-z][a-z0-9]*";

        pub enum Expr {
            Num,
            Constant = Name,
            Call = name:Name "(" args:(Expr ** ",") ")",
            _ = "(" Expr ")",
            #[left(1)]  Add = Expr "+" Expr,
            #[left(1)]  Sub = Expr "-" Expr,
            #[left(2)]  Mul = Expr "*" Expr,
            #[left(2)]  Div = Expr "/" Expr,
            #[right(3)] Neg = "-" Expr,
            #[right(4)] Pow = Expr "^" Expr,
        }
    }
}

fn evaluate(expr: &Expr<'_>) -> Result<f64, String> {
    Ok(match expr {
        Expr::Num(number) => *number,
        Expr::Constant(name) => constant(name)?,
        Expr::Call { name, args } => call(name, args)?,
        Expr::Add(left, right) => evaluate(left)? + evaluate(right)?,
        Expr::Sub(left, right) => evaluate(left)? - evaluate(right)?,
        Expr::Mul(left, right) => evaluate(left)? * evaluate(right)?,
        Expr::Div(left, right) => evaluate(left)? / evaluate(right)?,
        Expr::Neg(operand) => -evaluate(operand)?,
        Expr::Pow(base, exponent) => evaluate(base)?.powf(evaluate(exponent)?),
    })
}

fn constant(name: &str) -> Result<f64, String> {
    match name {
        "pi" => Ok(consts::PI),
        "e" => Ok(consts::E),
        _ => Err(format!("there is no constant `{name}`; try `pi` or `e`")),
    }
}

fn call(name: &str, args: &[Expr<'_>]) -> Result<f64, String> {
    let args = args.iter().map(evaluate).collect::<Result<Vec<_>, _>>()?;
    match (name, args.as_slice()) {
        ("sqrt", [x]) => Ok(x.sqrt()),
        ("ln", [x]) => Ok(x.ln()),
        ("min", [x, y]) => Ok(x.min(*y)),
        ("max", [x, y]) => Ok(x.max(*y)),
        _ => Err(format!("cannot call `{name}` so; try `sqrt(x)`, `ln(x)`, `min(x, y)` or `max(x, y)`")),
    }
}

fn run(text: &str) -> Result<String, String> {
    // `evaluate` recurses, with larger frames than the default limit on depth allows for.
    let tree =
        Expr::parser().max_depth(1000).parse(text).map_err(|error| error.render("expression", text))?;
    let value = evaluate(&tree).map_err(|message| format!("error: {message}"))?;
    Ok(format!("{tree:?}\n= {value}"))
}

fn main() -> ExitCode {
    let words: Vec<String> = env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
    if words.is_empty() {
        eprintln!("usage: calc EXPRESSION, as in: calc \"2 * (3 + 4)\"");
        return ExitCode::from(2);
    }
    match run(&words.join(" ")) {
        Ok(answer) => {
            println!("{answer}");
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::run;

    #[test]
    fn prints_the_tree_and_the_value() {
        assert_eq!(run("2 + 3 * 4").unwrap(), "Add(Num(2.0), Mul(Num(3.0), Num(4.0)))\n= 14");
    }

    #[test]
    fn follows_the_rules_of_arithmetic() {
        for (text, value) in
            [("8 - 2 - 1", 5.0), ("-2 ^ 2", -4.0), ("2 ^ -1 * 4", 2.0), ("max(1, ln(e) * 3)", 3.0)]
        {
            assert!(run(text).unwrap().ends_with(&format!("= {value}")), "{text}");
        }
    }

    #[test]
    fn explains_mistakes() {
        let drawn = run("2 + * 4").unwrap_err();
        assert!(drawn.starts_with(r#"error: expected "(", "-", a name or a number, found "*""#), "{drawn}");
        assert!(run("tau").unwrap_err().contains("no constant `tau`"));
        assert!(run(&format!("{}1", "-".repeat(5000))).unwrap_err().contains("max_depth"));
    }
}
