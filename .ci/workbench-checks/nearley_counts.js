// Reads a list of [grammar file, inputs] as JSON, and prints nearley's number of parses for each input.
"use strict";

const fs = require("fs");
const nearley = require("nearley");
const compile = require("nearley/lib/compile");
const generate = require("nearley/lib/generate");
const language = require("nearley/lib/nearley-language-bootstrapped");

/** @param {string} path @returns {nearley.Grammar} */
function load(path) {
    const reader = new nearley.Parser(nearley.Grammar.fromCompiled(language));
    const statements = reader.feed(fs.readFileSync(path, "utf8")).results[0];
    const loaded = { exports: {} };
    new Function("module", generate(compile(statements, { args: [path], nojs: true }), "grammar"))(loaded);
    return nearley.Grammar.fromCompiled(loaded.exports);
}

/** @param {nearley.Grammar} grammar @param {string} input @returns {number} */
function count(grammar, input) {
    const parser = new nearley.Parser(grammar);
    // The wording of an error costs more than the parse.
    parser.reportError = () => "rejected";
    try {
        return parser.feed(input).results.length;
    } catch (error) {
        if (error.message === "rejected") return 0;
        throw error;
    }
}

/** @type {[string, string[]][]} */
const cases = JSON.parse(fs.readFileSync(0, "utf8"));
const counts = cases.map(([path, inputs]) => {
    const grammar = load(path);
    return inputs.map((input) => count(grammar, input));
});
console.log(JSON.stringify(counts));
