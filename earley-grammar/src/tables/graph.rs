//! Fixed points over graphs of symbols, each in one pass and without recursion.
//!
//! A graph is a list of successors for each vertex.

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

/// The strongly connected components of a graph (Tarjan, 1972).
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
        const UNSET: usize = usize::MAX;
        let mut found = Components { members: Vec::new(), of: vec![UNSET; graph.len()] };
        // `open` holds the vertices with no component yet; `lowest` is a place in it.
        let mut open = Vec::new();
        let mut lowest = vec![UNSET; graph.len()];
        let mut path = Vec::new();
        for root in 0..graph.len() {
            let mut entering = (lowest[root] == UNSET).then_some(root);
            loop {
                if let Some(vertex) = entering.take() {
                    lowest[vertex] = open.len();
                    path.push((vertex, open.len(), 0));
                    open.push(vertex);
                }
                let Some((vertex, place, edge)) = path.last_mut() else { break };
                match graph[*vertex].get(*edge) {
                    Some(&next) if lowest[next] == UNSET => entering = Some(next),
                    Some(&next) => {
                        if found.of[next] == UNSET {
                            lowest[*vertex] = lowest[*vertex].min(lowest[next]);
                        }
                        *edge += 1;
                    }
                    None => {
                        if lowest[*vertex] == *place {
                            let members = open.split_off(*place);
                            members.iter().for_each(|&member| found.of[member] = found.members.len());
                            found.members.push(members);
                        }
                        path.pop();
                    }
                }
            }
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
