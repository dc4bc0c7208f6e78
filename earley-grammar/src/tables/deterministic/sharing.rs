//! Lets long rows that are nearly equal share their cells.
//!
//! In a language with hundreds of keywords that can be names, most states shift all of them, and differ in a token
//! or two. Such a state keeps only those cells, and defers to a common row for the others.

use earley_runtime::tables::Action;

use super::table::{Row, Table};

/// A shorter row saves too little to pay for a second look-up.
const LEAST_SHARED: usize = 128;
const MOST_DIFFERENCES: usize = 12;
/// Bounds the rows that each is compared with.
const MOST_MODELS: usize = 256;

pub(super) fn share_long_rows(table: &mut Table) {
    let mut models: Vec<Vec<(u32, Action)>> = Vec::new();
    for state in 0..table.states.len() {
        let (row, original) = (&table.states[state].row, table.states[state].original);
        if row.cells.len() < LEAST_SHARED {
            continue;
        }
        let compared = models.iter().filter_map(|model| Some((model, differences(row, model)?)));
        match compared.min_by_key(|(_, differences)| differences.len()) {
            None => models.extend((models.len() < MOST_MODELS).then(|| row.cells.clone())),
            Some((_, differences)) if differences.is_empty() => {}
            Some((model, cells)) => {
                // Equal rows are packed once, so this state takes no cells.
                let common = table.add_copy(original, Row { cells: model.clone(), default: row.default });
                table.states[state].row = Row { cells, default: Action::Defer(common) };
            }
        }
    }
}

/// The cells in which a row differs from `model`, if they are few.
fn differences(row: &Row, model: &[(u32, Action)]) -> Option<Vec<(u32, Action)>> {
    let (mut own, mut model, mut differences) = (&row.cells[..], model, Vec::new());
    while differences.len() <= MOST_DIFFERENCES && own.len().abs_diff(model.len()) <= MOST_DIFFERENCES {
        match (own, model) {
            ([], []) => return Some(differences),
            ([cell, own_rest @ ..], [other, rest @ ..]) if cell.0 == other.0 => {
                differences.extend((cell != other).then_some(*cell));
                (own, model) = (own_rest, rest);
            }
            ([cell, rest @ ..], _) if model.first().is_none_or(|other| cell.0 < other.0) => {
                differences.push(*cell);
                own = rest;
            }
            _ => {
                differences.push((model[0].0, row.default));
                model = &model[1..];
            }
        }
    }
    None
}
