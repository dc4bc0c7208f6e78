//! Cuts overlapping sets of character codes into *atoms*: the largest sets that each lie wholly inside or wholly
//! outside every one of them. A character is then in exactly one atom, however many sets hold it.

use std::ops::Range;

/// A set of codes, as ranges that do not overlap.
pub type Codes = Vec<Range<u32>>;

/// The atoms of some sets, numbered by their first code.
#[derive(Debug)]
pub struct Partition {
    /// The codes in runs, in order: the first code of each, and its atom unless no set holds it.
    pub runs: Vec<(u32, Option<usize>)>,
    /// The first code of each atom.
    pub firsts: Vec<u32>,
    /// The atoms of each set, in order.
    pub members: Vec<Vec<usize>>,
}

impl Partition {
    /// Gives up if the sets cover more than `most_work` runs in all.
    pub fn new(sets: &[Codes], most_work: usize) -> Option<Partition> {
        let mut bounds: Vec<u32> = sets.iter().flatten().flat_map(|range| [range.start, range.end]).collect();
        bounds.sort_unstable();
        bounds.dedup();
        let place = |code| bounds.partition_point(|&bound| bound < code);
        let (mut covers, mut work_left) = (Vec::new(), most_work);
        for set in sets {
            let cover: Vec<usize> =
                set.iter().flat_map(|range| place(range.start)..place(range.end)).collect();
            work_left = work_left.checked_sub(cover.len())?;
            covers.push(cover);
        }

        let labels = refine(bounds.len(), &covers);
        let mut atoms = vec![None; labels.iter().max().map_or(0, |most| most + 1)];
        let (mut runs, mut firsts) = (Vec::new(), Vec::new());
        for (&label, &first) in labels.iter().zip(&bounds) {
            if label != UNCOVERED && atoms[label].is_none() {
                atoms[label] = Some(firsts.len());
                firsts.push(first);
            }
            runs.push((first, atoms[label]));
        }
        // A set that holds an atom holds its first run, so this lists each once.
        let atom_begun = |&run: &usize| runs[run].1.filter(|&atom| firsts[atom] == bounds[run]);
        let mut members: Vec<Vec<usize>> =
            covers.iter().map(|it| it.iter().filter_map(atom_begun).collect()).collect();
        members.iter_mut().for_each(|atoms| atoms.sort_unstable());
        Some(Partition { runs, firsts, members })
    }

    /// The atom of a code that some set holds.
    pub fn atom_of(&self, code: u32) -> Option<usize> {
        self.runs[self.runs.partition_point(|&(first, _)| first <= code).checked_sub(1)?].1
    }

    /// The codes of each atom.
    pub fn atoms(&self) -> Vec<Codes> {
        let mut atoms = vec![Codes::new(); self.firsts.len()];
        for pair in self.runs.windows(2) {
            if let [(start, Some(atom)), (end, _)] = *pair {
                atoms[atom].push(start..end);
            }
        }
        atoms
    }
}

/// The label of the runs that no set holds.
const UNCOVERED: usize = 0;

/// Labels the runs, so that two have the same label exactly if each cover has both or neither.
fn refine(runs: usize, covers: &[Vec<usize>]) -> Vec<usize> {
    let mut labels = vec![UNCOVERED; runs];
    // For each label, the label that its runs within a cover get. One from an earlier cover is out of date.
    let mut splits = vec![UNCOVERED];
    for cover in covers {
        let fresh = splits.len();
        for &run in cover {
            let label = labels[run];
            if splits[label] < fresh {
                splits[label] = splits.len();
                splits.push(UNCOVERED);
            }
            labels[run] = splits[label];
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::Partition;

    #[test]
    fn an_atom_is_all_that_the_same_sets_hold() {
        let sets = [vec![10..20, 30..40], vec![15..35, 50..51]];
        let partition = Partition::new(&sets, 100).unwrap();
        assert_eq!(partition.atoms(), [vec![10..15, 35..40], vec![15..20, 30..35], vec![20..30, 50..51]]);
        assert_eq!(partition.members, [[0, 1], [1, 2]]);
        assert_eq!(
            [9, 10, 34, 45, 51].map(|code| partition.atom_of(code)),
            [None, Some(0), Some(1), None, None]
        );
        assert!(Partition::new(&sets, 7).is_none());
    }
}
