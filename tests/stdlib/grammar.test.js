// The TextMate grammar, run by the library with which VS Code runs it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

/** @param {string} path from the project's root */
const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));

await oniguruma.loadWASM(read("node_modules/vscode-oniguruma/release/onig.wasm"));
const manifest = JSON.parse(read("stdlib/vscode/package.json").toString());
const { path, scopeName } = manifest.contributes.grammars[0];
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(read(`stdlib/vscode/${path}`).toString(), path),
}).loadGrammar(scopeName);

/** Returns each coloured piece with its scope. @param {string} text */
function colours(text) {
  assert.ok(grammar);
  const found = [];
  let stack = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens)
      if (scopes.length > 1)
        found.push(`${line.slice(startIndex, endIndex)} ${scopes[1].replace(/\.dta$/, "")}`);
  }
  return found;
}

test("an automaton and a query", () => {
  assert.deepEqual(colours("automaton P { a -> b when x1 > 2.5; }\nquery safe: A[] !deadlock;"), [
    "automaton storage.type.block",
    "P entity.name.type",
    "-> keyword.operator.arrow",
    "when keyword.other.clause",
    "2.5 constant.numeric",
    "query storage.type.item",
    "safe entity.name.function",
    "A[] keyword.operator.temporal",
    "deadlock constant.language",
  ]);
});

test("words that are no keywords", () => {
  assert.deepEqual(colours('P.start whence int$ `int` "if" // for\n/*\nint*/'), [
    "`int` variable.other.quoted",
    '"if" string.quoted.double',
    "// for comment.line.double-slash",
    "/* comment.block",
    "int comment.block",
    "*/ comment.block",
  ]);
});

test("every word that Vim colours", () => {
  const lines = read("stdlib/vim/syntax/dta.vim").toString();
  const lists = [...lines.matchAll(/^syntax keyword dta(?!Todo)\w+ (.*)$/gm)];
  const words = lists.flatMap((list) => list[1].split(" "));
  assert.ok(words.length > 100);
  for (const word of words) assert.match(colours(`${word} name`)[0] ?? word, / /);
});
