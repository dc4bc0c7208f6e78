use crate::grammar::sql::{Expr, Query, Rows, Script};

fn query(text: &str) -> Query<'_> {
    Query::parse(text).unwrap_or_else(|error| panic!("{}", error.render("query", text)))
}

fn expr(text: &str) -> String {
    format!("{:?}", Expr::parse(text).unwrap())
}

#[test]
fn reads_every_clause() {
    let query = query(
        "WITH RECURSIVE paid (user, total) AS (SELECT * FROM shop.orders WHERE total IS NOT NULL)
         SELECT DISTINCT u.*, count(*) AS n, CASE WHEN age < 18 THEN 'minor' ELSE 'adult' END kind
         FROM users u LEFT OUTER JOIN paid ON paid.user = u.id JOIN (SELECT 1 id) one USING (id)
         WHERE u.name NOT LIKE 'test%' AND EXISTS (SELECT 1) AND shop.u.id IN (+1, -2) AND u.old IS TRUE
         GROUP BY u.id HAVING sum(CAST(total AS decimal(8, 2))) > 1e3
         ORDER BY n DESC NULLS LAST, 1 LIMIT 10 OFFSET 20",
    );
    let Rows::Select(select) = &*query.rows else { panic!("{query:?}") };
    assert!(select.distinct && select.filter.is_some() && select.having.is_some());
    assert_eq!((select.columns.len(), select.from.as_ref().map(Vec::len)), (3, Some(1)));
    assert!(query.with.is_some_and(|with| with.recursive) && query.offset.is_some());
}

#[test]
fn ignores_comments_and_the_case_of_keywords() {
    assert_eq!(query("SeLeCt a -- one\nfrom /* two */ t"), query("select a FROM t"));
}

#[test]
fn soft_keywords_are_also_names() {
    let quoted = r#"select "first", "last" "offset" from "nulls" order by "nulls" nulls first"#;
    assert_eq!(query(&quoted.replace('"', "")), query(quoted));
    // Only what follows tells the alias from the clause.
    assert_eq!(query("select a from t OFFSET"), query(r#"select a from t as "OFFSET""#));
    assert!(query("select a from t OFFSET 5").offset.is_some());
}

#[test]
fn natural_is_no_alias() {
    assert!(format!("{:?}", query("select * from a natural join b")).contains("NaturalJoin"));
}

#[test]
fn other_keywords_are_reserved() {
    assert_eq!(Query::parse("select a, FROM t").unwrap_err().column(), 11);
}

#[test]
fn between_keeps_its_and() {
    let between = "Between { value: Column(\"a\"), not: false, low: Number(\"1\"), high: Number(\"2\") }";
    assert_eq!(expr("not a between 1 and 2 and true"), format!("And(Not({between}), Value(True))"));
}

#[test]
fn intersect_binds_tighter_than_union() {
    let query = query("select 1 union all select 2 intersect select 3");
    let Rows::Union { all: true, right, .. } = *query.rows else { panic!("{query:?}") };
    assert!(matches!(*right, Rows::Intersect { .. }));
}

#[test]
fn doubled_quotes_are_one() {
    assert_eq!(expr("'it''s'"), r#"Value(Text("it's"))"#);
}

#[test]
fn a_script_has_several_queries() {
    assert_eq!(Script::parse("select 1; select größe;").unwrap().0.len(), 2);
}
