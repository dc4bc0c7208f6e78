//! Draws the comparisons as an SVG chart: a bar for each, from parity, on a logarithmic scale.

use std::fmt::{self, Write};

use crate::report::Comparison;

const WIDTH: f64 = 860.0;
const LINE: f64 = 19.0;
const TOP: f64 = 56.0;
const PEER_COLUMN: f64 = 210.0;
/// Where a ratio of 1 stands.
const PARITY: f64 = 465.0;
const PIXELS_PER_DECADE: f64 = 95.0;
const TICKS: [(f64, &str); 4] = [(0.1, "10× slower"), (1.0, "equal"), (10.0, "10× faster"), (100.0, "100×")];
const STYLE: &str = "text { font: 12px sans-serif; fill: #24292f } line { stroke: #d0d7de } \
                     .faster { fill: #2b7bba } .slower { fill: #d9822b }";

pub fn svg(comparisons: &[Comparison]) -> Result<String, fmt::Error> {
    let mut bars = String::new();
    let mut y = TOP;
    for group in comparisons.chunk_by(|a, b| a.work == b.work) {
        text(&mut bars, 12.0, y, "start", &group[0].work.replace('`', ""))?;
        for comparison in group {
            bar(&mut bars, y, comparison)?;
            y += LINE;
        }
        y += LINE / 2.0;
    }

    let mut svg = String::new();
    writeln!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}">"#)?;
    writeln!(svg, "<title>The speed of earley beside other parsers</title><style>{STYLE}</style>")?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    text(&mut svg, 12.0, TOP - 28.0, "start", "Work")?;
    text(&mut svg, PEER_COLUMN, TOP - 28.0, "start", "Beside this, earley is")?;
    for (speed, label) in TICKS {
        let x = position(speed);
        writeln!(svg, r#"<line x1="{x:.0}" x2="{x:.0}" y1="{}" y2="{}"/>"#, TOP - 20.0, y - LINE)?;
        text(&mut svg, x, TOP - 28.0, "middle", label)?;
    }
    Ok(svg + &bars + "</svg>\n")
}

fn bar(svg: &mut String, y: f64, comparison: &Comparison) -> fmt::Result {
    text(svg, PEER_COLUMN, y, "start", comparison.peer)?;
    let Some(ratio) = comparison.ratio() else {
        let reason = comparison.ours.as_ref().and(comparison.theirs.as_ref()).err();
        return text(svg, PARITY + 6.0, y, "start", reason.map_or("", String::as_str));
    };
    let end = position(ratio.recip());
    let (verdict, times) = if ratio <= 1.0 { ("faster", ratio.recip()) } else { ("slower", ratio) };
    let (x, width) = (end.min(PARITY), (end - PARITY).abs());
    writeln!(svg, r#"<rect class="{verdict}" x="{x:.1}" y="{}" width="{width:.1}" height="13"/>"#, y - 11.0)?;
    let decimals = usize::from(times < 10.0);
    text(svg, end.max(PARITY) + 6.0, y, "start", &format!("{times:.decimals$}× {verdict}"))
}

fn position(speed: f64) -> f64 {
    PARITY + speed.log10() * PIXELS_PER_DECADE
}

fn text(svg: &mut String, x: f64, y: f64, anchor: &str, text: &str) -> fmt::Result {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    writeln!(svg, r#"<text x="{x:.0}" y="{y}" text-anchor="{anchor}">{text}</text>"#)
}
