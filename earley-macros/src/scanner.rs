//! Emits the outline of the lexer's automaton as one function, in which every step is a jump.
//!
//! Steps only lead forwards. So a state with one way in is written where that step is, and any other after
//! a labelled block, which the steps to it break out of.

use earley_grammar::lexer::{Bytes, Next, Outline, OutlinedState};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

/// The lexer's items of `Inlined`.
pub(crate) fn function(outline: &Outline) -> TokenStream {
    let mut emitter = Emitter::new(outline);
    let mut body = emitter.starts();
    for place in 0..outline.states.len() {
        if emitter.is_labelled[place] {
            let (label, state) = (label(place), emitter.state(place));
            body = quote!(#label: { #body } #state);
        }
    }
    let sets = emitter.sets.iter().enumerate().map(|(place, bytes)| {
        let mut flags = [0; 256];
        bytes.iter().cloned().flatten().for_each(|byte| flags[usize::from(byte)] = 1);
        let (name, flags) = (set_name(place), Literal::byte_string(&flags));
        quote!(const #name: __earley::ByteSet<'static> = __earley::ByteSet(#flags);)
    });
    let has_layout = outline.has_layout;
    quote! {
        const MAY_HAVE_LAYOUT: __earley::bool = #has_layout;

        #[inline(always)]
        fn scan(
            _: &__earley::LexerTables<'_>,
            __bytes: &[__earley::u8],
            mut __at: __earley::usize,
            __mode: __earley::Mode,
            __skipped: __earley::bool,
        ) -> __earley::Scanned {
            #(#sets)*
            #body
        }
    }
}

fn label(place: usize) -> Lifetime {
    Lifetime::new(&format!("'state_{place}"), Span::call_site())
}

fn set_name(place: usize) -> Ident {
    format_ident!("__SET_{place}")
}

struct Emitter<'o> {
    outline: &'o Outline,
    is_labelled: Vec<bool>,
    /// The distinct starts, each with the modes that have it and whether that is after a skip.
    starts: Vec<(Next, Vec<(usize, bool)>)>,
    sets: Vec<&'o Bytes>,
}

impl<'o> Emitter<'o> {
    fn new(outline: &'o Outline) -> Self {
        let mut starts: Vec<(Next, Vec<_>)> = Vec::new();
        for (mode, pair) in outline.starts.iter().enumerate() {
            for (start, skipped) in pair.iter().zip([false, true]) {
                match starts.iter_mut().find(|(known, _)| known == start) {
                    Some((_, users)) => users.push((mode, skipped)),
                    None => starts.push((*start, vec![(mode, skipped)])),
                }
            }
        }
        let mut ways_in = vec![0; outline.states.len()];
        let steps = outline.states.iter().flat_map(|state| &state.steps).map(|(_, next)| next);
        for next in steps.chain(starts.iter().map(|(start, _)| start)) {
            if let Next::Outlined(place) = next {
                ways_in[*place] += 1;
            }
        }
        let is_labelled = ways_in.into_iter().map(|ways| ways > 1).collect();
        Emitter { outline, is_labelled, starts, sets: Vec::new() }
    }

    fn starts(&mut self) -> TokenStream {
        let starts = std::mem::take(&mut self.starts);
        let arms = starts.iter().enumerate().rev().map(|(place, (start, users))| {
            let users = users
                .iter()
                .map(|&(mode, skipped)| Literal::usize_unsuffixed(2 * mode + usize::from(skipped)));
            let pattern = if place == 0 { quote!(_) } else { quote!(#(#users)|*) };
            let go = self.go(*start);
            quote!(#pattern => { #go })
        });
        quote!(match 2 * __mode.0 + ::core::primitive::u32::from(__skipped) { #(#arms)* })
    }

    /// Statements that do not return to what follows them.
    fn go(&mut self, next: Next) -> TokenStream {
        match next {
            Next::Outlined(place) if self.is_labelled[place] => {
                let label = label(place);
                quote!(break #label;)
            }
            Next::Outlined(place) => self.state(place),
            Next::Tabled(state) => pause(state.0),
        }
    }

    fn state(&mut self, place: usize) -> TokenStream {
        let OutlinedState { id, verdict, stays, steps, undecided, is_undecided_at_end } =
            &self.outline.states[place];
        let pass =
            (!stays.is_empty()).then(|| self.set(stays)).map(|set| quote!(__at = #set.pass(__bytes, __at);));
        // Letters, digits and `_` in one step are one test of a set, so the branch does not depend on which came.
        let widest = steps.iter().map(|(bytes, _)| bytes).filter(|bytes| bytes.len() > 1 && steps.len() <= 8);
        let widest = widest.max_by_key(|bytes| bytes.iter().map(ExactSizeIterator::len).sum::<usize>());
        let (mut arms, mut last_arms) = (TokenStream::new(), TokenStream::new());
        for (bytes, next) in steps {
            let go = self.go(*next);
            if Some(bytes) == widest {
                let set = self.set(bytes);
                last_arms.extend(quote!(__byte if #set.has(__byte) => { __at += 1; #go }));
            } else {
                let pattern = pattern(bytes);
                arms.extend(quote!(#pattern => { __at += 1; #go }));
            }
        }
        let pause = pause(id.0);
        if !undecided.is_empty() {
            let pattern = pattern(undecided);
            last_arms.extend(quote!(#pattern => { #pause }));
        }
        let at_end = is_undecided_at_end.then(|| quote!(if __at >= __bytes.len() { #pause }));
        let step = (!undecided.is_empty() || !steps.is_empty())
            .then(|| quote!(if __at < __bytes.len() { match __bytes[__at] { #arms #last_arms _ => {} } }));
        let verdict = verdict.0;
        quote!(#pass #at_end #step return __earley::Scanned::Ended(__earley::Verdict(#verdict), __at);)
    }

    fn set(&mut self, bytes: &'o Bytes) -> Ident {
        set_name(self.sets.iter().position(|&known| known == bytes).unwrap_or_else(|| {
            self.sets.push(bytes);
            self.sets.len() - 1
        }))
    }
}

fn pattern(bytes: &Bytes) -> TokenStream {
    let ranges =
        bytes.iter().map(|range| range.clone().into_inner()).map(|(first, last)| quote!(#first..=#last));
    quote!(#(#ranges)|*)
}

fn pause(state: u32) -> TokenStream {
    quote!(return __earley::Scanned::Paused(__earley::LexState(#state), __at);)
}
