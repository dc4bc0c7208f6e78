//! Fixed points over graphs of symbols, each in one pass and without recursion.
//!
//! A graph is a list of successors for each vertex.

use earley_runtime::components;

use crate::bits::BitSet;

/// Which facts follow from clauses "the head holds if all of the body do".
pub fn provable(facts: usize, clauses: &[(usize, Vec<usize>)]) -> Vec<bool> {
    let mut missing: Vec<usize> = clauses.iter().map(|(_, body)| body.len()).collect();
    let mut needed_by = vec![Vec::new(); facts];
    for (clause, (_, body)) in clauses.iter().enumerate() {
        body.iter().for_each(|&fact| needed_by[fact].push(clause));
    }
    let mut holds = vec![false; facts];
    let mut ready: Vec<usize> = (0..clauses.len()).filter(|&clause| missing[clause] == 0).collect();
    while let Some(clause) = ready.pop() {
        let head = clauses[clause].0;
        if !std::mem::replace(&mut holds[head], true) {
            for &waiting in &needed_by[head] {
                missing[waiting] -= 1;
                if missing[waiting] == 0 {
                    ready.push(waiting);
                }
            }
        }
    }
    holds
}

/// Which vertices a path from one of `roots` reaches.
pub fn reachable(graph: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> BitSet {
    let mut reached = BitSet::with_capacity(graph.len());
    let mut pending: Vec<usize> = roots.into_iter().collect();
    while let Some(vertex) = pending.pop() {
        if !reached.put(vertex) {
            pending.extend(&graph[vertex]);
        }
    }
    reached
}

/// The strongly connected components of a whole graph, with an index from vertices to them.
#[derive(Debug)]
pub struct Components {
    /// Each comes after all that it has a path to.
    pub members: Vec<Vec<usize>>,
    /// For each vertex, its component's index in `members`.
    pub of: Vec<usize>,
}

impl Components {
    /// Finds them.
    pub fn new(graph: &[Vec<usize>]) -> Components {
        let count = graph.len();
        let successors = |vertex: u32| graph[vertex as usize].iter().rev().map(|&next| next as u32);
        let mut found = Components { members: Vec::new(), of: vec![0; count] };
        for component in components::Components::new(count, (0..count as u32).rev(), successors).iter() {
            let members: Vec<usize> = component.members.iter().rev().map(|&member| member as usize).collect();
            members.iter().for_each(|&member| found.of[member] = found.members.len());
            found.members.push(members);
        }
        found
    }

    /// Whether a path of one edge or more leads from `vertex` back to it.
    pub fn on_cycle(&self, graph: &[Vec<usize>], vertex: usize) -> bool {
        graph[vertex].iter().any(|&next| self.of[next] == self.of[vertex])
    }
}

/// Makes each vertex's set include the sets of all that it has a path to.
pub fn close(graph: &[Vec<usize>], sets: &mut [BitSet]) {
    for members in Components::new(graph).members {
        let mut union = std::mem::take(&mut sets[members[0]]);
        for &member in &members {
            union.union_with(&sets[member]);
            graph[member].iter().for_each(|&next| union.union_with(&sets[next]));
        }
        members[1..].iter().for_each(|&member| sets[member].clone_from(&union));
        sets[members[0]] = union;
    }
}
