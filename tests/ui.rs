//! What the compiler says about wrong grammars. Each program in `ui/` has a snapshot beside it.
//!
//! After a change of wording, `TRYBUILD=overwrite cargo test --test ui` rewrites the snapshots.

use std::{fs, io, path::Path};

#[test]
fn messages_match_their_snapshots() -> io::Result<()> {
    // `include` starts from the manifest, which here is that of trybuild's own project.
    let projects = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("tests").join("trybuild");
    let included = projects.join(env!("CARGO_PKG_NAME")).join("files");
    fs::create_dir_all(&included)?;
    for file in fs::read_dir("tests/ui/files")? {
        let file = file?;
        fs::copy(file.path(), included.join(file.file_name()))?;
    }
    for (name, text) in oversized_files() {
        fs::write(included.join(name).with_extension("earley"), text)?;
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
    Ok(())
}

/// What `ui/sizes.rs` includes.
fn oversized_files() -> impl Iterator<Item = (String, String)> {
    let rules: String = (0..100_000).map(|n| format!("rule R{n} {{ R{} }}\n", n + 1)).collect();
    let variants: String =
        (0..25_000).map(|n| format!("V{n} = \"{}\" \"{}\",\n", n / 100, n % 100)).collect();
    let levels: String = (0..1000).map(|n| format!("#[left({n})] E \"+{n}\" E,\n")).collect();
    let files = [
        ("many_rules", format!("pub {rules}rule R100000 {{ \"x\" }}")),
        ("many_variants", format!("skip \" \"; pub enum E {{ {variants} }}")),
        ("many_levels", format!("pub rule E {{\n{levels}\"x\" }}")),
        ("many_brackets", format!("pub rule S {{ {}\"x\"{} }}", "(".repeat(100_000), ")".repeat(100_000))),
        (
            "long_example",
            format!("#[accepts({:?})] #[ordered] pub rule S {{ S S, \"b\" }}", "b".repeat(5000)),
        ),
    ];
    let includes =
        (0..40).map(|n| (format!("include_{n}"), format!("include \"files/include_{}.earley\";", n + 1)));
    files.into_iter().map(|(name, text)| (name.to_owned(), text)).chain(includes)
}
