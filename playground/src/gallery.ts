/** The examples. The page opens with the first. */

import english from "../../earley-cli/grammars/english.pcfg" with { type: "text" };
import bnf from "../../earley-cli/grammars/sums.bnf" with { type: "text" };
import jerly from "../../earley-cli/grammars/sums.jerly" with { type: "text" };
import nearley from "../../earley-cli/grammars/sums.ne" with { type: "text" };
import python from "../../examples/python/python.earley" with { type: "text" };
import pythonInput from "../../examples/python/sample.txt" with { type: "text" };
import antlr from "../examples/Assignments.g4" with { type: "text" };
import abnf from "../examples/address.abnf" with { type: "text" };
import danglingElse from "../examples/dangling-else.earley" with { type: "text" };
import ebnf from "../examples/graph.ebnf" with { type: "text" };
import json from "../examples/json.earley" with { type: "text" };
import palindromes from "../examples/palindromes.earley" with { type: "text" };
import query from "../examples/query.earley" with { type: "text" };
import yacc from "../examples/sums.y" with { type: "text" };
import welcome from "../examples/welcome.earley" with { type: "text" };
import type { Work } from "./link.ts";

export interface Entry extends Work {
  /** As in `#example=json`. */
  id: string;
  title: string;
  group: string;
}

function own(id: string, title: string, text: string, input: string): Entry {
  return { id, title, group: "In grammar!", grammar: { text, format: null, start: null, skip: null }, input };
}

/** An example of another format has that format's id. */
function other(format: string, title: string, text: string, input: string): Entry {
  return {
    id: format,
    title,
    group: "In other formats",
    grammar: { text, format, start: null, skip: null },
    input,
  };
}

export const GALLERY: [Entry, ...Entry[]] = [
  own("welcome", "Start here: a calculator", welcome, "2 + sqrt(9) * max(1, 4 + 3)"),
  own(
    "else",
    "An ambiguity: the dangling else",
    danglingElse,
    "if hungry then if rich then dine() else cook()",
  ),
  own(
    "json",
    "JSON, and recovery from errors",
    json,
    '{\n  "name": "café",\n  "open": true,\n  "tables": [2, 4, 4.5, null]\n}',
  ),
  own(
    "query",
    "SQL, and completion",
    query,
    "select name, age from people\nwhere age > 17 and (city = 3 or city = 5)\norder by age desc",
  ),
  own("palindromes", "Palindromes, and the chart", palindromes, "abaaba"),
  own("python", "A whole language: Python", python, pythonInput),
  other("bnf", "BNF: sums of products", bnf, "2 + 3 * (4 + 1)"),
  other("abnf", "ABNF: a web address", abnf, "https://example.org:8080/a/b?q=1&lang=en"),
  other("ebnf", "EBNF: a graph of facts", ebnf, 'ada knows charles, mary ;\n    name "Ada" .'),
  other("yacc", "yacc: precedence", yacc, "NUMBER + - NUMBER * NUMBER"),
  other("antlr", "ANTLR: assignments", antlr, "width = 4;\narea = (width + 1) * 3;"),
  other("nltk", "NLTK: who has the telescope?", english, "I saw the man with a telescope"),
  other("nearley", "nearley: the textbook's chart", nearley, "2+3*4"),
  other("jerly", "Jerly: one letter a symbol", jerly, "axa+a"),
];
