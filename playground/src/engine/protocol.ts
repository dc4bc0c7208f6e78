/**
 * The requests that the WebAssembly module takes, and its answers. `engine/src/session.rs` reads the
 * requests, and `earley_cli::editor` documents the answers. Offsets count bytes of UTF-8.
 */

export interface Range {
  start: number;
  end: number;
}

export interface GrammarText {
  text: string;
  format: string | null;
  start: string | null;
  skip: string | null;
}

export interface Message {
  severity: "error" | "warning";
  text: string;
  notes: string[];
  help: string | null;
  lint: string | null;
  place: (Range & { source: string }) | null;
  example: Example | null;
}

export interface Example {
  start: string;
  text: string;
}

export interface FormatName {
  id: string;
  name: string;
  about: string;
}

export interface Summary {
  format: string;
  start: string;
  rules: string[];
  warnings: Message[];
}

export interface Checked {
  messages: Message[];
  verdict: "unambiguous" | "ambiguous" | "undecided";
  reason: string;
  conflict_count: number;
  /** The first of the conflicts. */
  conflicts: Message[];
}

export interface RuleDiagram {
  name: string;
  anchor: string;
  place: Range | null;
  html: string;
}

export interface Row extends Range {
  depth: number;
  rules: string[];
  token: string | null;
  mark: "ambiguous" | "repaired" | null;
}

export interface Parsed {
  count: string;
  rows: Row[];
  unsettled: Range[];
  errors: Message[];
}

export interface Readings {
  count: string;
  shown: number;
  previous: number | null;
  next: number | null;
  html: string;
}

export interface ChartStep {
  position: number;
  tokens: (Range & { caption: string })[];
  html: string;
}

/** A set of the chart: by its index, or as the last one before an offset. */
export type ChartPlace = { set: number } | { offset: number };

export interface Completion {
  name: string;
  literal: string | null;
  start: number;
}

/** For each kind of request, its arguments and its answer. */
export interface Calls {
  formats: [Record<never, never>, FormatName[]];
  check: [{ grammar: GrammarText }, Checked];
  diagrams: [{ grammar: GrammarText; width: number }, RuleDiagram[]];
  convert: [{ grammar: GrammarText }, string];
  types: [{ grammar: GrammarText }, string];
  load: [{ grammar: GrammarText }, Summary];
  parse: [{ input: string; nth: number }, Parsed];
  readings: [{ input: string; first: number; width: number }, Readings];
  chart: [{ input: string; at: ChartPlace }, ChartStep];
  complete: [{ prefix: string }, Completion[]];
}

export type Kind = keyof Calls;
export type Arguments<K extends Kind> = Calls[K][0];
export type Reply<T> = { value: T } | { failure: Message[] };
export type Answer<K extends Kind> = Reply<Calls[K][1]>;

/** What the page posts to a worker: the module first, and then requests in JSON. */
export type ToWorker = WebAssembly.Module | string;
export type FromWorker = { reply: string } | { crash: string };

export function failure(text: string, help: string): { failure: Message[] } {
  return { failure: [{ severity: "error", text, notes: [], help, lint: null, place: null, example: null }] };
}
