//! The ATIS grammar and its published counts, which are not part of this repository.

use earley_cli::Grammar;

use crate::support::{Folder, Run, shared};

#[test]
fn every_published_count_is_met() {
    let Some(data) = shared("atis") else { return };
    let published = std::fs::read(data.join("atis_sentences.txt")).unwrap();
    let published = String::from_utf8_lossy(&published);
    let cases =
        published.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" : "));
    let (counts, sentences): (Vec<_>, Vec<_>) = cases.unzip();
    assert_eq!(counts.len(), 98);

    let folder = Folder::new();
    let mut command = folder.command("parse --lines --count");
    let run = Run::of(command.arg(data.join("atis.cfg")), sentences.join("\n").as_bytes());
    assert_eq!(run.exits(1).out.lines().collect::<Vec<_>>(), counts);

    let size = Grammar::open(data.join("atis.cfg")).unwrap().compile().unwrap().table_size();
    assert!(size < 4_000_000, "{size} bytes of tables");
}
