//! A forest in the language of Graphviz.

use alloc::string::String;
use core::fmt::{self, Write};

use earley_runtime::{forest::Graph, lexer::wording::quote};

use super::{Picture, Vertex, VertexKind};

/// What a vertex or an edge takes, in the picture and in its text.
const BYTES_EACH: usize = 256;

/// The forest for Graphviz. Tokens show their `text`, if it is given. What would pass the limit on
/// memory or steps is left out, and the graph's label says so.
#[inline]
pub fn to_dot(graph: &Graph<'_>, text: Option<&str>) -> String {
    to_edited_dot(graph, text, |_| {})
}

/// The same, after `edit` has changed what is drawn.
pub fn to_edited_dot(graph: &Graph<'_>, text: Option<&str>, edit: impl FnOnce(&mut Picture)) -> String {
    let steps = usize::try_from(graph.limits.steps).unwrap_or(usize::MAX);
    let mut picture = super::picture(graph, graph.limits.memory.min(steps) / BYTES_EACH);
    edit(&mut picture);
    let mut dot = String::new();
    write_dot(graph, &mut dot, &picture, text).expect("a string takes all that is written to it");
    dot
}

#[inline]
fn write_dot(graph: &Graph<'_>, dot: &mut String, picture: &Picture, text: Option<&str>) -> fmt::Result {
    writeln!(dot, "digraph forest {{\n  ordering=out;\n  node [shape=box, style=rounded];")?;
    if !picture.is_whole {
        writeln!(
            dot,
            "  label=\"Dotted nodes are cut short; `max_memory` and `max_steps` raise this limit\";"
        )?;
    }
    for (number, vertex) in picture.vertices.iter().enumerate() {
        write_vertex(dot, number, vertex, text)?;
        write_readings(graph, dot, number, vertex)?;
    }
    writeln!(dot, "}}")
}

/// Where a vertex has several readings, each gets a small node, named for its variant if it has one.
#[inline]
fn write_readings(graph: &Graph<'_>, dot: &mut String, number: usize, vertex: &Vertex) -> fmt::Result {
    for (place, reading) in vertex.readings.iter().enumerate() {
        let mut parent = alloc::format!("n{number}");
        if vertex.readings.len() > 1 {
            write!(parent, "r{place}")?;
            match graph.tables.rule_name(reading.rule).filter(|_| vertex.kind == VertexKind::Nonterminal) {
                Some(name) => writeln!(dot, "  {parent} [shape=plain, label=\"{}\"];", Escaped(name))?,
                None => writeln!(dot, "  {parent} [shape=point];")?,
            }
            writeln!(dot, "  n{number} -> {parent} [color=red, arrowhead=none];")?;
        }
        reading.children.iter().try_for_each(|child| writeln!(dot, "  {parent} -> n{child};"))?;
    }
    Ok(())
}

#[inline]
fn write_vertex(dot: &mut String, number: usize, vertex: &Vertex, text: Option<&str>) -> fmt::Result {
    let (start, end) = (vertex.span.start, vertex.span.end);
    write!(dot, "  n{number} [label=\"{}", Escaped(&vertex.name))?;
    let spelling = text.filter(|_| vertex.kind == VertexKind::Token).and_then(|text| text.get(start..end));
    if let Some(spelling) = spelling.map(quote).filter(|spelling| *spelling != vertex.name) {
        write!(dot, " {}", Escaped(&spelling))?;
    }
    let style = match vertex.kind {
        VertexKind::Token => ", style=filled",
        VertexKind::Nonterminal => "",
        VertexKind::Parts => ", style=dashed",
        VertexKind::Cut => ", style=dotted",
    };
    let colour = if vertex.readings.len() > 1 { ", color=red" } else { "" };
    writeln!(dot, "\\n{start}..{end}\"{style}{colour}];")
}

/// Text in a quoted label, where Graphviz reads both escapes and entities.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            '&' => f.write_str("&amp;"),
            control if control.is_control() => write!(f, "\\{}", control.escape_unicode()),
            other => f.write_char(other),
        })
    }
}
