//! Random texts that a pattern matches, as plain as the pattern allows.

use fastrand::Rng;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// How often an open-ended repeat goes beyond its least count, at most.
const EXTRA_REPEATS: u32 = 3;

/// Tried in order: printable ASCII, then all above the control characters, then anything.
const PREFERRED: [(char, char); 3] = [(' ', '~'), ('\u{A1}', '\u{D7FF}'), ('\0', char::MAX)];

/// Recurses on the pattern, whose nesting its parser has capped.
pub(super) fn sample(pattern: &Hir, random: &mut Rng, text: &mut String) {
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.push_str(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(Class::Unicode(class)) => text.extend(character(class, random)),
        HirKind::Class(Class::Bytes(class)) => {
            text.extend(class.to_unicode_class().and_then(|class| character(&class, random)));
        }
        HirKind::Capture(capture) => sample(&capture.sub, random, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample(part, random, text)),
        HirKind::Alternation(arms) => sample(&arms[random.u32(..arms.len() as u32) as usize], random, text),
        HirKind::Repetition(repeat) => {
            const LONG_ENOUGH: usize = 1 << 12;
            let extra = if text.len() < LONG_ENOUGH { EXTRA_REPEATS } else { 0 };
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(extra));
            for _ in 0..random.u32(repeat.min..=most) {
                sample(&repeat.sub, random, text);
            }
        }
    }
}

fn character(class: &ClassUnicode, random: &mut Rng) -> Option<char> {
    PREFERRED.iter().find_map(|&(low, high)| {
        let mut within = ClassUnicode::new([ClassUnicodeRange::new(low, high)]);
        within.intersect(class);
        let size = within.iter().map(|range| (range.start()..=range.end()).count()).sum::<usize>();
        let nth = (size > 0).then(|| random.u32(..size as u32))?;
        within.iter().flat_map(|range| range.start()..=range.end()).nth(nth as usize)
    })
}
