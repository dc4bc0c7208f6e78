//! The number of trees in a forest.
//!
//! One pass, parts first, counts in machine words that saturate. Only if the root's does, a second pass
//! counts the saturated nodes again in numbers of any size, each freed after its last use.

mod natural;

use alloc::{borrow::Cow, string::ToString, vec, vec::Vec};
use core::{f64::consts::LOG10_E, fmt};

use earley_runtime::{
    Error,
    forest::{Arena, Graph, Node},
    limits::{Fuel, Limit},
};

use self::natural::Natural;
use crate::weights::{Equations, Weight};

/// The fuel for multiplying two limbs.
const LIMB_COST: usize = 2;

/// How many trees a `Forest` has.
///
/// `Display` prints every digit, or `infinite` if a reading can go round a cycle.
///
/// ```
/// earley::grammar! {
///     #[allow(earley::ambiguous)]
///     mod sums {
///         token N: i32 = "[0-9]";
///         pub rule Sum: i32 { N, a:Sum "-" b:Sum => a - b }
///     }
/// }
///
/// let count = sums::Sum::forest(&["1"; 80].join("-"))?.count();
/// assert_eq!(count.to_string(), "289450081175264899454283846029490767264392230");
/// assert_eq!(count.to_u128(), None);
/// # Ok::<(), earley::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Count(Size);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Size {
    Exact(Natural),
    /// The nearest power of ten.
    About(u64),
    Infinite,
}

impl Count {
    /// The number, if it is finite and fits.
    #[inline]
    pub fn to_u128(&self) -> Option<u128> {
        match &self.0 {
            Size::Exact(number) => number.to_u128(),
            Size::About(_) | Size::Infinite => None,
        }
    }

    /// Whether a reading can go round a cycle, and so any number of times.
    #[inline]
    pub fn is_infinite(&self) -> bool {
        self.0 == Size::Infinite
    }

    /// False only if the digits would take more steps or memory than the parser's limits allow. With the
    /// default limits, that takes tens of thousands of digits. `Display` then prints `about 10^301030`.
    #[inline]
    pub fn is_exact(&self) -> bool {
        !matches!(self.0, Size::About(_))
    }
}

impl fmt::Display for Count {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Exact(number) => f.pad_integral(true, "", &number.to_string()),
            Size::About(power) => f.pad(&alloc::format!("about 10^{power}")),
            Size::Infinite => f.pad("infinite"),
        }
    }
}

impl fmt::Debug for Count {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The exact number of trees, or else a limit.
#[inline]
pub fn exact_count(graph: &Graph<'_>) -> Result<Count, Error> {
    if !graph.arena.is_ambiguous {
        return Ok(Count(Size::Exact(Natural::new(1))));
    }
    let components = graph.nodes().components([graph.root.0]);
    if components.has_cycle() {
        return Ok(Count(Size::Infinite));
    }
    let order = components.order().iter().map(|&node| Node(node));
    let words = in_words(&graph.arena, order.clone());
    let number = match words[graph.root.index()] {
        u64::MAX => {
            let large: Vec<Node> = order.filter(|node| words[node.index()] == u64::MAX).collect();
            in_full(&graph.arena, &words, &large, graph.fuel(), graph.limits.memory)
                .map_err(|limit| graph.limit_error(limit))?
        }
        word => Natural::new(word),
    };
    Ok(Count(Size::Exact(number)))
}

/// The number of trees; past a limit, its size.
#[inline]
pub fn count(graph: &Graph<'_>) -> Count {
    exact_count(graph).unwrap_or_else(|_| {
        let mut sizes = vec![Weight::ONE; graph.arena.size()];
        for &node in graph.nodes().components([graph.root.0]).order() {
            let size = |part: Node| sizes.get(part.index()).copied().unwrap_or(Weight::ONE);
            sizes[node as usize] = factors(&graph.arena, Node(node)).map(|[a, b]| size(a) * size(b)).sum();
        }
        Count(Size::About((sizes[graph.root.index()].ln() * LOG10_E + 0.5) as u64))
    })
}

/// The two parts of each reading. A token has one reading, with neither.
#[inline]
fn factors(arena: &Arena, node: Node) -> impl Iterator<Item = [Node; 2]> {
    arena.packs(node).map(|pack| if pack.is_leaf() { [Node::NONE; 2] } else { [pack.left, pack.right] })
}

fn in_words(arena: &Arena, order: impl Iterator<Item = Node>) -> Vec<u64> {
    let mut words = vec![0u64; arena.size()];
    for node in order {
        let word = |part: Node| words.get(part.index()).copied().unwrap_or(1);
        let products = factors(arena, node).map(|[left, right]| word(left).saturating_mul(word(right)));
        words[node.index()] = products.fold(0, u64::saturating_add);
    }
    words
}

/// The count of the last of the `large` nodes, which stand parts first.
#[inline]
fn in_full(
    arena: &Arena,
    words: &[u64],
    large: &[Node],
    mut fuel: Fuel,
    most_bytes: usize,
) -> Result<Natural, Limit> {
    let mut places = vec![usize::MAX; arena.size()];
    large.iter().enumerate().for_each(|(place, node)| places[node.index()] = place);
    let place_of = |part: Node| places.get(part.index()).copied().filter(|&place| place != usize::MAX);
    let large_parts = |node: Node| factors(arena, node).flatten().filter_map(place_of);
    let mut last_uses = vec![0; large.len()];
    for (place, &node) in large.iter().enumerate() {
        large_parts(node).for_each(|part| last_uses[part] = place);
    }

    let mut numbers: Vec<Natural> = Vec::with_capacity(large.len());
    let mut limbs = 0;
    for (place, &node) in large.iter().enumerate() {
        let number = |part: Node| match place_of(part) {
            Some(place) => Cow::Borrowed(&numbers[place]),
            None => Cow::Owned(Natural::new(words.get(part.index()).copied().unwrap_or(1))),
        };
        let mut sum = Natural::default();
        for [left, right] in factors(arena, node).map(|parts| parts.map(number)) {
            fuel.burn(left.limbs().saturating_mul(right.limbs()).saturating_mul(LIMB_COST))?;
            sum.add_product(&left, &right);
        }
        limbs += sum.limbs();
        if limbs > most_bytes / size_of::<u64>() {
            return Err(Limit::Memory);
        }
        numbers.push(sum);
        for part in large_parts(node).filter(|&part| last_uses[part] == place) {
            limbs -= core::mem::take(&mut numbers[part]).limbs();
        }
    }
    Ok(numbers.pop().unwrap_or_default())
}
