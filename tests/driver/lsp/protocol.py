"""`dtac lsp` as an editor sees it. It runs in an empty folder, with tests/bench on PYTHONPATH.

In a text, `|` with no other beside it marks the cursor.
"""

from __future__ import annotations

import os
import random
import re
import shutil
import tempfile
import unittest
from pathlib import Path
from typing import Any

from lsp_client import Client, frame, position

MODEL = """\
import std.timer;
// How many run.
const int N = 2 * 2;
const int TABLE[2] = {N, N + 1};  // in ms
typedef int[1,N] id_t;
typedef struct { int low; bool set; } pair_t;
pair_t pairs[2];
broadcast chan go, stop[2];
int count;
int twice(int value) { int doubled = value * 2; return doubled; }

automaton P(const id_t pid) {
  clock x;
  action work lasts 3;
  initial location idle;  // nothing to do
  location busy, done;
  begin: idle -> busy sync go? start work;
  late: busy -> done after work do count = twice(pid);
  rule harden(where) at where when x > 1 { remove late; add early: busy -> idle; }
  /*P*/
}
modes Light {
  initial mode off;
  mode lit;
  off -> lit on press;
  lit -> off on release;
  scenario blink from off to off { press; release when since(off) <= 3; /*blink*/ }
  /*Light*/
}
net Line {
  module Feeder { place p1 marked, p2; transition t1: p1 -> p2; transition t2: p2 -> p1; /*Feeder*/ }
  initial configuration normal;
  rule hurry from normal to fast when p2 { retime p2 -> t2 [0,4]; /*hurry*/ }
  /*Line*/
}
plant Shop {
  tool drill cost 2;
  machine M1 cost 6 { tools drill; setup C1 reaches +x; /*M1*/ }
  machine M2 cost 6 { tools drill; setup C2 reaches +x; }
  part Gear {
    operation bore tool drill needs +x time 10;
    operation face tool drill needs +x time 8 time 6 on M1.C1 after bore;
    /*Gear*/
  }
}
One = P(1);
system P, Light;
query reach: E<> P(1).done && P(2).has(early) && pairs[0].low == 0 && Light.lit;
query on Line.fast: AG p1 || p2;
/*file*/
"""
PROCESS = """\
chan go;
clock x;
process P() {
  state a { x <= 2 }, b;
  init a;
  trans a -> b { guard x > 1; }, b -> a { /*edge*/ };
}
system P;
"""
TINY = "automaton P { initial location a; location b; a -> b; }\nsystem P;\n"


def offset_of(text: str, place: Any) -> int:
    return next(at for at in range(len(text) + 1) if position(text, at) == place)


def covered(text: str, span: Any) -> str:
    return text[offset_of(text, span["start"]):offset_of(text, span["end"])]


def edited(text: str, edits: Any) -> str:
    spans = [(offset_of(text, e["range"]["start"]), offset_of(text, e["range"]["end"]), e) for e in edits]
    for begin, end, edit in sorted(spans, key=lambda span: -span[0]):
        text = text[:begin] + edit["newText"] + text[end:]
    return text


def errors(diagnostics: Any) -> list[Any]:
    return [each for each in diagnostics if each["severity"] == 1]


class Session(unittest.TestCase):
    options: list[str] = []

    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="a b%é", dir=".")).resolve()
        self.addCleanup(shutil.rmtree, self.folder)
        self.client = Client(["dtac", "lsp", "--stdio", *self.options])
        self.client.initialize(self.folder)
        self.model = self.uri("m.dta")

    def tearDown(self) -> None:
        self.assertIsNone(self.client.call("shutdown"))
        self.assertEqual(self.client.finish(), 0)

    def uri(self, name: str) -> str:
        return (self.folder / name).as_uri()

    def save(self, name: str, text: str) -> str:
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.uri(name)

    def open(self, text: str, name: str = "m.dta") -> Any:
        self.client.open(self.uri(name), text)
        return self.client.published(self.uri(name))

    def ask_at(self, method: str, text: str, cursor: str, name: str = "m.dta", **more: object) -> Any:
        """The cursor is a piece of the text of an open document, with its mark."""
        before, after = re.split(r"(?<!\|)\|(?!\|)", cursor)
        place = position(text, text.index(before + after) + len(before))
        params = {"textDocument": {"uri": self.uri(name)}, "position": place, **more}
        return self.client.response(self.client.ask("textDocument/" + method, params))

    def at(self, method: str, text: str, cursor: str, name: str = "m.dta", **more: object) -> Any:
        return self.ask_at(method, text, cursor, name, **more)["result"]

    def about(self, method: str, uri: str) -> Any:
        return self.client.call("textDocument/" + method, {"textDocument": {"uri": uri}})


class BaseProtocol(Session):
    def test_requests_out_of_turn_get_errors_and_exit_tells_of_shutdown(self) -> None:
        client = Client(["dtac", "lsp"])
        self.assertEqual(client.response(client.ask("shutdown"))["error"]["code"], -32002)
        self.assertEqual(client.initialize(self.folder, {})["serverInfo"]["name"], "dtac")
        self.assertEqual(client.response(client.ask("initialize", {}))["error"]["code"], -32600)
        client.open(self.model, TINY)
        flat = client.call("textDocument/documentSymbol", {"textDocument": {"uri": self.model}})
        self.assertEqual([each.get("containerName") for each in flat], [None, "P", "P"])
        self.assertEqual(client.finish(), 1)
        client = Client(["dtac", "lsp"])
        client.initialize(self.folder)
        client.call("shutdown")
        self.assertEqual(client.response(client.ask("textDocument/hover"))["error"]["code"], -32600)
        self.assertEqual(client.finish(), 0)

    def test_a_malformed_message_gets_one_error_and_the_next_is_served(self) -> None:
        self.open(TINY)
        for data, code in [
            (frame(b"{"), -32700),
            (frame(b""), -32700),
            (frame(b'"\xff"'), -32700),
            (frame(b"[" * 100000), -32700),
            (frame(b"[1]"), -32600),
            (frame(b'{"jsonrpc": "2.0", "method": 3}'), -32600),
            (frame(b'{"jsonrpc": "2.0", "method": "shutdown", "id": {}}'), -32600),
            (b"Content-Length: -2\r\n\r\n{}", -32700),
            (b"Content-Length: 99999999999999999999999\r\n\r\n{}", -32700),
            (b"Content-Type: text\r\n\r\n{}", -32700),
            (b"x" * 10000, -32700),
        ]:
            with self.subTest(data[:50]):
                self.client.write(data)
                self.assertEqual(len(self.about("documentSymbol", self.model)), 1)
                self.assertEqual([each["error"]["code"] for each in self.client.messages], [code])
                self.client.messages.clear()
        document = {"textDocument": {"uri": self.model}}
        requests: list[tuple[str, object, int]] = [
            ("no/such", None, -32601),
            ("textDocument/hover", [], -32602),
            ("textDocument/hover", document, -32602),
            ("textDocument/hover", {**document, "position": {"line": "0", "character": "0"}}, -32602),
            ("textDocument/codeLens", {"textDocument": {"uri": self.uri("closed.dta")}}, -32602),
            ("workspace/executeCommand", {"command": "dtac.check"}, -32602),
        ]
        for method, params, code in requests:
            self.assertEqual(self.client.response(self.client.ask(method, params))["error"]["code"], code)

    def test_a_message_may_come_in_pieces_with_other_fields(self) -> None:
        body = b'{"jsonrpc": "2.0", "id": "a\\"b", "method": "x"}'
        for byte in b"Content-Type: a\r\ncontent-length:%d\r\n\r\n" % len(body) + body:
            self.client.write(bytes([byte]))
        self.assertEqual(self.client.response('a"b')["error"]["code"], -32601)


class Diagnostics(Session):
    def test_an_error_is_placed_in_utf16_and_its_fix_mends_it(self) -> None:
        for start, line_end in [("", "\n"), ("\ufeff", "\r\n"), ("/*\ud800*/", "\r")]:
            text = start + "int count; /* é😀 */ int f() { return cuont; }\n" + TINY
            text = ("" if start else "\n") + text.replace("\n", line_end)
            [error] = self.open(text)
            self.assertEqual((covered(text, error["range"]), error["code"]), ("cuont", "undeclared"))
            self.assertIn("did you mean 'count'?", error["message"])
            params = {"textDocument": {"uri": self.model}, "range": error["range"], "context": {}}
            [fix] = self.client.call("textDocument/codeAction", params)
            [edit] = fix["edit"]["changes"][self.model]
            self.client.change(self.model, {"range": edit["range"], "text": edit["newText"]})
            self.assertEqual(errors(self.client.published(self.model)), [])

    def test_random_edits_leave_the_server_with_the_editors_text(self) -> None:
        seed = int(os.environ.get("DTAC_SEED", 1))
        print("seed", seed)
        chance, text = random.Random(seed), "/**/ int n = oops;\n" + TINY
        self.open(text)
        for _ in range(30):
            changes = []
            for _ in range(3):
                ends = [at for at in range(2, text.index("*/") + 1) if text[at - 1:at + 1] != "\r\n"]
                begin, end = sorted(chance.choices(ends, k=2))
                new = "".join(chance.choices(["a", "é", "😀", "\r\n", "\n", "\r", "→"], k=3))
                changes.append({"range": {"start": position(text, begin), "end": position(text, end)}, "text": new})
                text = text[:begin] + new + text[end:]
            self.client.change(self.model, *changes)
            self.assertEqual([covered(text, each["range"]) for each in self.client.published(self.model)], ["oops"])

    def test_the_passes_report_too(self) -> None:
        self.assertEqual(errors(self.open(MODEL)), [])
        text = TINY.replace("location b;", "location b, lost;")
        [warning] = self.open(text)
        self.assertEqual((covered(text, warning["range"]), warning["severity"]), ("lost", 2))
        [error] = errors(self.open(TINY.replace("a -> b", "clock x; a -> b when x > 2 eager")))
        self.assertEqual(error["range"]["start"]["line"], 0)

    def test_importers_follow_the_unsaved_text_of_a_module(self) -> None:
        module = self.save("lib/module.dta", "int shared = LIMIT + oops;\n")
        [pointer] = self.open('const int LIMIT = 1;\nimport "lib/module.dta";\n' + TINY + "query: E<> shared == 0;")
        self.assertEqual(pointer["range"]["start"]["line"], 1)
        self.assertEqual(pointer["relatedInformation"][0]["location"]["uri"], module)
        self.assertEqual(len(self.client.published(module)), 1)
        self.assertEqual(self.open("int shared = LIMIT;\n", "lib/module.dta"), [])
        self.assertEqual(self.client.published(self.model), [])
        self.client.change(module, {"text": "int other;\n"})
        self.assertIn("'shared' is not declared", self.client.published(self.model)[0]["message"])
        self.client.close(module)
        self.assertIn("oops", self.client.published(module)[0]["message"])
        self.client.close(self.model)
        self.assertEqual((self.client.published(self.model), self.client.published(module)), ([], []))

    def test_a_missing_import_is_found_once_it_is_opened_or_written(self) -> None:
        self.assertEqual(self.open('import "a.dta";\nimport "b.dta";\n' + TINY)[0]["code"], "file")
        self.assertEqual(self.open("const int A = 1;", "a.dta"), [])
        self.assertIn("b.dta", self.client.published(self.model)[0]["message"])
        self.client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": self.save("b.dta", ""), "type": 1}]})
        self.assertEqual(errors(self.client.published(self.model)), [])

    def test_a_module_alone_needs_no_system_line_unless_it_has_queries(self) -> None:
        self.assertEqual(self.open("chan c; int n; automaton P { initial location a; a -> a sync c!; }"), [])
        self.assertIn("system", self.open("int n; query: E<> n == 1;")[0]["message"])

    def test_a_query_file_is_read_against_the_model_beside_it(self) -> None:
        text = "// é\nE<> P.b\nA[] P.bb imply x > 0\n"
        self.assertIn("beside", self.open(text, "m.q")[0]["message"])
        self.assertEqual(errors(self.open(PROCESS, "m.xta")), [])
        [error] = self.client.published(self.uri("m.q"))
        self.assertEqual(covered(text, error["range"]), "bb")
        self.assertEqual(self.at("definition", text, "P.|b", "m.q")["uri"], self.uri("m.xta"))
        self.assertEqual(len(self.about("codeLens", self.uri("m.q"))), 2)


class Navigation(Session):
    USES = {  # a use, and the definition
        "int[1,|N]": "int |N",
        "|twice(pid)": "int |twice",
        "twice(pi|d)": "id_t |pid",
        "return doubled|;": "int |doubled",
        "pairs[0].|low": "int |low",
        "P(1).|done": "busy, |done",
        "remove |late": "|late: busy",
        "has(|early)": "add |early",
        "after |work": "action |work",
        "at |where": "harden(|where",
        "since(|off)": "mode |off",
        "{ |press;": "on |press",
        "Light.|lit": "mode |lit",
        "AG |p1": "place |p1",
        "Line.|fast": "to |fast",
        "p2 -> |t2": "transition |t2",
        "M1.|C1": "setup |C1",
        "after |bore": "operation |bore",
        "tools |drill": "tool |drill",
    }
    BROKEN = MODEL.replace("/*P*/", "done -> idle when count > do x = 0;").replace("/*file*/", "automaton Q {")

    def test_each_kind_of_name_leads_to_its_definition_also_beside_errors(self) -> None:
        unparsed = {"when |count >": "int |count", "|done -> idle": "busy, |done"}
        for text, uses in [(MODEL, self.USES), (self.BROKEN, {**self.USES, **unparsed})]:
            self.open(text)
            for use, definition in uses.items():
                with self.subTest(use):
                    at = text.index(definition.replace("|", "")) + definition.index("|")
                    self.assertEqual(self.at("definition", text, use)["range"]["start"], position(text, at))
        self.assertTrue(self.at("definition", text, "std.|timer")["uri"].endswith("/timer.dta"))
        self.assertIsNone(self.at("definition", text, "auto|maton"))

    def test_hover_gives_type_value_and_comment(self) -> None:
        self.open(self.BROKEN)
        for cursor, parts in {
            "[1,|N]": ["const int N = 4", "How many run."],
            "|TABLE": ["TABLE[2] = {4, 5}", "in ms"],
            "twice(|pid": ["const id_t pid", "from 1 to 4"],
            "|twice(pid": ["int twice(int value)\n"],
            "begin: |idle": ["initial location idle", "of `P`", "nothing to do"],
            "remove |late": ["late: busy -> done after work"],
            "start |work": ["lasts 3"],
            "].|low": ["int low"],
        }.items():
            shown = self.at("hover", self.BROKEN, cursor)["contents"]["value"]
            for part in parts:
                self.assertIn(part, shown)
        self.assertNotIn("in ms", self.at("hover", self.BROKEN, "|id_t")["contents"]["value"])

    def test_the_outline_is_a_tree(self) -> None:
        def shape(symbols: Any) -> str:
            return " ".join(s["name"] + (f"({shape(s['children'])})" if s.get("children") else "") for s in symbols)

        self.open(self.BROKEN)
        self.assertEqual(
            shape(self.about("documentSymbol", self.model)),
            "N TABLE id_t pair_t pairs go stop count twice P(pid x work idle busy done begin late harden(early)) "
            "Light(off lit press release blink) Line(Feeder(p1 p2 t1 t2) normal hurry(fast)) "
            "Shop(drill M1(C1) M2(C2) Gear(bore face)) One reach q2 Q",
        )

    def test_rename_changes_every_use_also_in_text_that_does_not_parse(self) -> None:
        self.open(self.BROKEN)
        for name in "count", "late", "work", "press", "off", "p2", "drill", "idle":
            cursor = re.findall(rf"[^|]{{2}}\b{name}\b", self.BROKEN)[-1].replace(name, "|" + name)
            edits = self.at("rename", self.BROKEN, cursor, newName="renamed")["changes"][self.model]
            self.assertEqual(edited(self.BROKEN, edits), re.sub(rf"\b{name}\b", "renamed", self.BROKEN))

    def test_references_and_rename_reach_files_that_are_not_open(self) -> None:
        files = {
            "lib/module.dta": "int level;\nint f(int level) { return level; }\n",
            "m.dta": 'import "lib/module.dta";\n' + TINY + "query: E<> `level` == 0;\n",
            "m.q": "E<> level > 0\n",
            "other/n.dta": 'import "../lib/module.dta";\r\nint g() { return level; }\r\n' + TINY,
            "unrelated.dta": "import std.timer;\nint level;\n" + TINY,
        }
        for name, text in files.items():
            self.save(name, text)
        module = "lib/module.dta"
        self.open(files[module], module)
        uses = self.at("references", files[module], "int |level;", module, context={"includeDeclaration": False})
        self.assertEqual(sorted(use["uri"] for use in uses), [self.uri(n) for n in ("m.dta", "m.q", "other/n.dta")])
        changes = self.at("rename", files[module], "int |level;", module, newName="depth")["changes"]
        self.assertEqual(len(changes), 4)
        for name, text in list(files.items())[:4]:
            self.assertEqual(edited(text, changes[self.uri(name)]), text.replace("level", "depth", 1))
        refusal = self.ask_at("rename", files[module], "int |level;", module, newName="g")["error"]
        self.assertIn("n.dta", refusal["message"])

    def test_rename_refuses_what_would_change_the_model(self) -> None:
        text = MODEL.replace("int count;", "int count = abs(1); const int K = 1;").replace("value * 2", "value * K")
        text += "T = StdTimer();"
        self.open(text)
        for cursor, name, reason in [
            ("int |count", "while", "reserved"),
            ("int |count", "not", "reserved"),
            ("int |count", "2x", "not a name"),
            ("int |count", "a b", "not a name"),
            ("int |count", "", "not a name"),
            ("int |count", "zähler", "not a name"),
            ("int |count", "go", "already declared"),
            ("int |count", "StdTimer", "already declared"),
            ("int |count", "abs", "predeclared"),
            ("int |K", "value", "clash"),
            ("busy, |done", "idle", "already declared"),
            ("|abs(1)", "magnitude", "predeclared"),
            ("= |StdTimer", "Alarm", "standard library"),
        ]:
            with self.subTest(name):
                refusal = self.ask_at("rename", text, cursor, newName=name)["error"]
                self.assertIn(reason, refusal["message"])
        self.assertEqual(covered(text, self.at("prepareRename", text, "int co|unt")), "count")


class Completion(Session):
    def offered(self, text: str, place: str, typed: str, name: str = "m.dta") -> set[str]:
        text = text.replace(f"/*{place}*/", typed.replace("|", ""))
        self.open(text, name)
        return {item["label"] for item in self.at("completion", text, typed, name)}

    def test_only_what_can_stand_there_is_offered(self) -> None:
        members = "pid x idle busy done cfg has running"
        for place, typed, wanted in [
            ("P", "done -> |\n location next;", "idle busy done next"),
            ("P", "done -> bu|sy;", "idle busy done"),
            ("P", "done -> { 1: |", "idle busy done"),
            ("P", "done -> idle sync |", "go stop"),
            ("P", "done -> idle start |", "work"),
            ("P", "done -> idle when has(|", "begin late early"),
            ("P", "rule r(v) at |", "idle busy done v"),
            ("P", "rule r(v) at v { keep begin, | }", "begin late early idle busy done v"),
            ("P", "rule r at idle { | }", "add remove keep forbid"),
            ("P", "location new|", ""),
            ("P", "done -> idle; // go |", ""),
            ("Light", "scenario s from |", "off lit"),
            ("blink", "pr|;;", "press release"),
            ("blink", "press when since(|", "off lit"),
            ("Feeder", "transition t3: p1 -> |", "p1 p2"),
            ("Line", "event t1 -> |", "t1 t2"),
            ("Line", "rule r from |", "normal fast"),
            ("hurry", "add condition |", "p1 p2"),
            ("M1", "change C1 -> |", "C1 drill"),
            ("Gear", "operation o tool |", "drill"),
            ("Gear", "operation o time 1 on M2.|", "C2"),
            ("Gear", "operation o after |", "bore face"),
            ("file", "query: E<> P(N - 1).|", members),
            ("file", "query: A[] forall (i : id_t) P(i).bu|", members),
            ("file", "query: E<> One.|", members),
            ("file", "query: E<> P(1).running(|", "work"),
            ("file", "query: E<> Light.|", "off lit since"),
            ("file", "query: E<> pairs[1].|", "low set"),
            ("file", "query q on Line.|", "normal fast"),
        ]:
            with self.subTest(typed):
                self.assertEqual(self.offered(MODEL, place, typed), set(wanted.split()))

    def test_names_are_offered_within_their_scopes(self) -> None:
        for place, typed, wanted, unwanted in [
            ("P", "done -> idle select i : id_t when |", "i x pid N twice abs", "value doubled idle One where"),
            ("P", "done -> idle sync go! |", "when do", "count"),
            ("P", "int f(int a) { { int inner; } int b; return | }", "a b x count", "inner value"),
            ("P", "do|;;", "done location id_t", "count"),
            ("Light", "off -> lit on e do |", "count", "x pid"),
            ("file", "query: E<> |", "P Light count deadlock", "x idle p1"),
            ("file", "query on Line: EF |", "p1 fast N age", "t1"),
            ("file", "query: E[<=9; 9] (max: |", "P count", "id_t max"),
            ("file", "query on each |", "P One", "count"),
            ("file", "query on regions: |", "AG maximal count", "age"),
            ("file", "Some(const id_t some) = P(|", "some N", "pid"),
            ("file", "Two = |", "P One", "count"),
            ("file", "import std.|;;", "timer queue", "count"),
            ("file", "import |;;", "std.timer", "timer"),
        ]:
            with self.subTest(typed):
                offered = self.offered(MODEL, place, typed)
                self.assertEqual(offered & set(f"{wanted} {unwanted}".split()), set(wanted.split()))

    def test_every_name_that_the_front_end_resolves_is_offered_where_it_stands(self) -> None:
        self.open(MODEL)
        uses = 0
        for word in re.finditer(r"\b[A-Za-z]\w*", MODEL):
            params = {"textDocument": {"uri": self.model}, "position": position(MODEL, word.start())}
            found = self.client.call("textDocument/definition", params)
            if found and found["uri"] == self.model and found["range"]["start"] != params["position"]:
                uses += 1
                offered = [item["label"] for item in self.client.call("textDocument/completion", params)]
                self.assertIn(word[0], offered, params)
        self.assertGreater(uses, 60)

    def test_uppaals_files_and_the_files_to_import(self) -> None:
        self.assertEqual(self.offered(PROCESS, "edge", "sync |", "m.xta"), {"go"})
        self.assertEqual(self.offered(PROCESS, "edge", "sync go!; }, a -> | {", "m.xta"), {"a", "b"})
        self.assertIn("i", self.offered(PROCESS, "edge", "select i : int[0,1]; guard x > |0 && x < 2;", "m.xta"))
        self.assertEqual(self.offered("E<> x > 1\n/*q*/", "q", "A[] P.|", "m.q"), {"a", "b"})
        self.save("lib/my-module.dta", "")
        self.assertEqual(self.offered("/*i*/\n" + TINY, "i", 'import "lib/my-|'), {"my-module.dta"})


class Lens(Session):
    options = ["--timeout", "100"]
    # The region graph needs no C compiler, and this one has a billion states.
    ENDLESS = (
        "int[0,1000000000] n;\n" + TINY.replace("a -> b", "a -> b; a -> a when n < 1000000000 do n++")
        + "query long on regions: AG n >= 0;\n"
    )

    def titles(self) -> list[str]:
        return [lens["command"]["title"] for lens in self.about("codeLens", self.model)]

    def click(self, number: int = 0) -> int:
        return self.client.ask("workspace/executeCommand", self.about("codeLens", self.model)[number]["command"])

    def test_a_verdict_is_shown_only_for_the_text_that_was_checked(self) -> None:
        self.save("m.dta", "not what the editor has")
        self.save("limit.dta", "const int LIMIT = 1;")
        text = 'import "limit.dta";\n' + TINY + "query: E<> P.b && LIMIT == 1;\nquery safe on regions: AG P.a;\n"
        self.open(text)
        self.assertEqual(self.titles(), ["Check", "Check"])
        for number, verdict in enumerate(["satisfied", "violated"]):
            self.assertEqual(self.client.response(self.click(number))["result"]["result"], verdict)
            shown = self.client.wait(lambda message: message.get("method") == "window/showMessage")
            self.assertIn(verdict, shown["params"]["message"])
        self.client.wait(lambda message: message.get("method") == "workspace/codeLens/refresh")
        self.assertEqual(self.titles(), ["satisfied", "violated"])
        self.save("limit.dta", "const int LIMIT = 2;")
        self.assertEqual(self.titles(), ["Check", "Check"])
        self.client.response(self.click(1))
        self.assertEqual(self.titles(), ["Check", "violated"])
        self.client.change(self.model, {"text": text + "int n = oops;"})
        self.assertEqual(self.titles(), ["Check", "Check"])
        self.assertIn("oops", self.client.response(self.click())["error"]["message"])

    def test_a_check_leaves_the_server_free_and_can_be_cancelled(self) -> None:
        self.open(self.ENDLESS)
        check = self.click()
        self.assertIn("cancel", self.titles()[0])
        self.client.notify("$/cancelRequest", {"id": check})
        self.assertEqual(self.client.response(check)["error"]["code"], -32800)
        check = self.click()
        self.click()
        self.assertEqual(self.client.response(check)["error"]["code"], -32800)
        check = self.click()
        self.client.change(self.model, {"text": self.ENDLESS + "\n"})
        self.assertEqual(self.client.response(check)["error"]["code"], -32801)
        self.assertEqual(self.titles(), ["Check"])
        check = self.click()
        self.client.close(self.model)
        self.assertEqual(self.client.response(check)["error"]["code"], -32801)


class Limits(Session):
    options = ["--timeout", "0.1"]

    def test_a_check_that_passes_its_limit_is_unknown(self) -> None:
        self.open(Lens.ENDLESS)
        command = {"command": "dtac.check", "arguments": [self.model, "long"]}
        result = self.client.call("workspace/executeCommand", command)
        self.assertEqual(result["result"], "unknown")
        self.assertIn("time limit", result["reason"])

    def test_an_analysis_that_passes_its_limit_is_given_up(self) -> None:
        slow = "int f() { int n; for (i : int[0,30000]) for (j : int[0,30000]) n = 1; return n; }\n"
        self.client.open(self.model, slow + "".join(f"const int C{i} = f();\n" for i in range(100)) + TINY)
        self.assertIn("time limit", self.client.published(self.model)[-1]["message"])


if __name__ == "__main__":
    unittest.main()
