/** Syntax colours for grammars. They are a guess by patterns: what a grammar means is for the engine to say. */

import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { classHighlighter } from "@lezer/highlight";

interface Notation {
  line?: string;
  block?: [open: string, close: string];
  /** Tried in order, before the patterns that all notations share. */
  patterns?: [RegExp, style: string][];
}

const C_COMMENTS: Notation = { line: "//", block: ["/*", "*/"] };
const RUST: Notation = {
  ...C_COMMENTS,
  patterns: [
    [/^r(#*)".*?"\1/, "string.special"],
    [/^'\w+(?!')\b/, "meta"],
    [/^#!?\[([^\]"]|"[^"]*")*\]/, "meta"],
    [
      /^(pub|mod|use|enum|struct|rule|token|skip|state|extern|include|layout|except|flag|pattern|then)\b(?!:)/,
      "keyword",
    ],
    [/^[a-z_]\w*(?=:(?!:))/, "propertyName"],
  ],
};

/** By the id of a format. One that is not here has `#` comments. */
const NOTATIONS: Record<string, Notation> = {
  earley: RUST,
  jerly: {
    patterns: [
      [/^->/, "operator"],
      [/^[A-Z]/, "typeName"],
      [/^\S/, "string"],
    ],
  },
  abnf: { line: ";", patterns: [[/^"[^"]*"|^%[bdx][\da-f.-]+/i, "string"]] },
  ebnf: { block: ["/*", "*/"], patterns: [[/^\(\*.*?\*\)/, "comment"]] },
  yacc: { ...C_COMMENTS, patterns: [[/^%[%\w-]+/, "keyword"]] },
  antlr: { ...C_COMMENTS, patterns: [[/^(grammar|lexer|parser|fragment|skip)\b/, "keyword"]] },
};

const SHARED: [RegExp, string][] = [
  [/^"([^"\\]|\\.)*"i?|^'([^'\\]|\\.)*'/, "string"],
  [/^<[\w -]+>|^[A-Z]\w*/, "typeName"],
  [/^\d+(\.\d+)?/, "number"],
  [/^::=|^->|^=>|^[→=|/?*+]/, "operator"],
];

function token(
  { line, block, patterns = [] }: Notation,
  stream: StringStream,
  state: { inComment: boolean },
) {
  if (block && (state.inComment || stream.match(block[0]))) {
    state.inComment = !(stream.skipTo(block[1]) && stream.match(block[1]));
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (line && stream.match(line)) {
    stream.skipToEnd();
    return "comment";
  }
  const found = [...patterns, ...SHARED].find(([pattern]) => stream.match(pattern));
  if (!found && !stream.match(/^\w+/)) stream.next();
  return found?.[1] ?? null;
}

export function colours(format: string): Extension {
  const notation = NOTATIONS[format] ?? { line: "#" };
  const { line, block } = notation;
  const language = StreamLanguage.define({
    startState: () => ({ inComment: false }),
    token: (stream, state) => token(notation, stream, state),
    languageData: { commentTokens: { line, block: block && { open: block[0], close: block[1] } } },
  });
  return [language, syntaxHighlighting(classHighlighter)];
}
