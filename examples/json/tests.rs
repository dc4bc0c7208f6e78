use std::{
    borrow::Cow,
    env, fs,
    path::{Path, PathBuf},
};

use earley::ErrorKind;

use super::Value;

/// The files of a public data set, which lies beside the checkout.
fn shared(folder: &str) -> Option<Vec<PathBuf>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(folder);
    let Ok(entries) = fs::read_dir(&folder) else {
        assert!(env::var_os("CI").is_none(), "{} is missing", folder.display());
        eprintln!("skipped: {} is missing", folder.display());
        return None;
    };
    let paths = entries.map(|entry| entry.unwrap().path());
    Some(paths.filter(|path| path.extension().is_some_and(|it| it == "json")).collect())
}

#[test]
fn prints_a_document_back() {
    let value = Value::parse(r#" { "a" : [1.50, -2e3, null, true], "b\n\u0001": {} } "#).unwrap();
    assert_eq!(value.to_string(), r#"{"a":[1.50,-2e3,null,true],"b\n\u0001":{}}"#);
}

#[test]
fn unescapes_strings() {
    let value = Value::parse(r#""caf\u00e9 \ud83d\ude00\"\\u\/\t""#).unwrap();
    assert_eq!(value, Value::Str("café 😀\"\\u/\t".into()));
    assert!(matches!(Value::parse(r#""plain""#), Ok(Value::Str(Cow::Borrowed("plain")))));
}

#[test]
fn refuses_half_a_character() {
    let error = Value::parse(r#"[1, "\ud83d"]"#).unwrap_err();
    assert_eq!((error.kind(), error.span().range()), (ErrorKind::Invalid, 4..12));
}

#[test]
fn agrees_with_json_test_suite() {
    let Some(paths) = shared("json-suite") else { return };
    let (mut accepted, mut rejected) = (0, 0);
    for path in paths {
        let name = path.file_name().unwrap().to_string_lossy();
        let parses = fs::read_to_string(&path).is_ok_and(|text| Value::parse(&text).is_ok());
        match (&name[..2], parses) {
            ("y_", true) => accepted += 1,
            ("n_", false) => rejected += 1,
            (verdict, _) => assert_eq!(verdict, "i_", "{name}"),
        }
    }
    assert_eq!((accepted, rejected), (95, 188));
}

#[test]
fn prints_real_documents_back_as_serde_json_reads_them() {
    let Some(paths) = shared("json") else { return };
    assert_eq!(paths.len(), 3);
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let printed = Value::parse(&text).unwrap().to_string();
        let read = |text: &str| text.parse::<serde_json::Value>().unwrap();
        assert!(read(&printed) == read(&text), "{}", path.display());
    }
}

#[test]
fn lines_prints_each_record_up_to_the_first_error() {
    let mut out = Vec::new();
    let error = crate::run_lines("{\"a\": [1,\n 2]}[]\n7 true\n[nul]".as_bytes(), &mut out).unwrap_err();
    assert_eq!(String::from_utf8(out).unwrap(), "{\"a\":[1,2]}\n[]\n7\ntrue\n");
    assert!(error.starts_with("error: <stdin>:4:2: expected"), "{error}");
}
