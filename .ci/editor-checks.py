"""Asks rust-analyzer about the names in `users/editor.rs`. Usage: editor-checks.py RUST_ANALYZER CRATE"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

Span = tuple[int, int]

CONTENT_MODIFIED = -32801


class Editor:
    """A client of the Language Server Protocol with one ASCII file open. Places are offsets in that file."""

    def __init__(self, server: str, crate: Path) -> None:
        self.server = subprocess.Popen([server], cwd=crate, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.document = {"uri": (crate / "src/main.rs").as_uri()}
        self.text = (crate / "src/main.rs").read_text(encoding="ascii")
        self.sent = 0
        self.request(
            "initialize",
            rootUri=crate.as_uri(),
            capabilities={"experimental": {"serverStatusNotification": True}},
            initializationOptions={"checkOnSave": False, "cachePriming": {"enable": False}},
        )
        self.send("initialized", {})
        while not self.receive().get("params", {}).get("quiescent"):
            pass
        opened = {**self.document, "languageId": "rust", "version": 0, "text": self.text}
        self.send("textDocument/didOpen", {"textDocument": opened})

    def send(self, method: str, params: dict[str, Any], **fields: int) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()
        self.sent += 1

    def receive(self) -> Any:
        assert self.server.stdout
        length = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(length))

    def request(self, method: str, **params: Any) -> Any:
        number = self.sent
        self.send(method, params, id=number)
        while (reply := self.receive()).get("id") != number or "method" in reply:
            pass
        if reply.get("error", {}).get("code") == CONTENT_MODIFIED:
            return self.request(method, **params)
        assert "error" not in reply, f"{method} {params}: {reply['error']}"
        return reply["result"]

    def ask(self, method: str, offset: int, **params: Any) -> Any:
        lines = self.text[:offset].split("\n")
        position = {"line": len(lines) - 1, "character": len(lines[-1])}
        return self.request(f"textDocument/{method}", textDocument=self.document, position=position, **params)

    def edit(self, text: str) -> None:
        self.text = text
        document = {**self.document, "version": self.sent}
        self.send("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": text}]})

    def spans(self, found: list[Any]) -> list[Span]:
        assert all(it.get("uri") in (None, self.document["uri"]) for it in found), f"in another file: {found}"
        starts = [0, *(match.end() for match in re.finditer("\n", self.text))]
        ends = ([it["range"][end] for end in ("start", "end")] for it in found)
        return sorted({(starts[a["line"]] + a["character"], starts[b["line"]] + b["character"]) for a, b in ends})


def check_name(editor: Editor, name: str) -> None:
    """Every place where the file spells `name` means one thing, which the first of them declares."""
    places = [match.span() for match in re.finditer(rf"\b{name}\b", editor.text)]
    declared = next((it for it in places if re.search(r"(enum|rule|token|flag) $", editor.text[: it[0]])), places[0])

    def expect(what: str, found: list[Span], wanted: list[Span]) -> None:
        shown = [(start, editor.text[start:end][:40]) for start, end in found]
        assert found == wanted, f"{what} of {name}: wanted {wanted}, found {shown}"

    for start, _ in places:
        [changed] = editor.ask("rename", start, newName="renamed")["documentChanges"]
        expect(f"rename at {start}", editor.spans(changed["edits"]), places)
        if start != declared[0]:
            expect(f"definition at {start}", editor.spans(editor.ask("definition", start)), [declared])
    references = editor.ask("references", declared[0], context={"includeDeclaration": True})
    expect("references", editor.spans(references), places)


def check_completion(editor: Editor, typed: str, wanted: str) -> None:
    """Replaces an action with `typed`, in which `|` stands for the cursor."""
    original = editor.text
    text = original.replace("word.len()", typed)
    editor.edit(text.replace("|", ""))
    offered = editor.ask("completion", text.index("|")) or {"items": []}
    assert wanted in [item.get("filterText", item["label"]) for item in offered["items"]], f"{wanted} is not offered at {typed}"
    editor.edit(original)


def main() -> None:
    editor = Editor(sys.argv[1], Path(sys.argv[2]))
    try:
        for name in ["Expr", "Call", "Digits", "Word", "Listed", "Element", "Length", "Several", "Bare", "word"]:
            check_name(editor, name)
        for typed in ["word.|", "word.tr|", "{ word.| }", "word.trim().|", "usize::from(word.|)", "str::|"]:
            check_completion(editor, typed, "trim_start")
    finally:
        editor.server.kill()
    print("rust-analyzer renames, finds and completes within a grammar")


if __name__ == "__main__":
    main()
