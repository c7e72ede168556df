"""A client of the Language Server Protocol, for the benchmark and the tests of `dtac lsp`."""

from __future__ import annotations

import json
import os
import re
import select
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

CAPABILITIES = {
    "textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": True}},
    "workspace": {"codeLens": {"refreshSupport": True}},
}
PATIENCE_SECONDS = 120


def frame(body: bytes) -> bytes:
    return b"Content-Length: %d\r\n\r\n" % len(body) + body


def position(text: str, offset: int) -> dict[str, int]:
    lines = re.split("\r\n|\r|\n", text[:offset])
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le", "surrogatepass")) // 2}


class Client:
    """Starts a server. It fails on any output that is not a message."""

    def __init__(self, command: Sequence[str]) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        assert self.process.stdin and self.process.stdout
        self._input, self._output = self.process.stdin, self.process.stdout
        self._received = b""
        self._requests = 0
        self.messages: list[Any] = []  # those that nobody has waited for
        self.versions: dict[str, int] = {}
        self.diagnostics: dict[str, Any] = {}  # the latest for each URI

    def write(self, data: bytes) -> None:
        while data:
            data = data[os.write(self._input.fileno(), data):]

    def notify(self, method: str, params: object = None, **more: object) -> None:
        self.write(frame(json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()))

    def ask(self, method: str, params: object = None) -> int:
        self._requests += 1
        self.notify(method, params, id=self._requests)
        return self._requests

    def _read(self) -> Any:
        while True:
            header = re.match(rb"Content-Length: (\d+)\r\n\r\n", self._received)
            assert header or len(self._received) < 32, self._received
            if header and len(self._received) >= (end := header.end() + int(header[1])):
                body, self._received = self._received[header.end():end], self._received[end:]
                return json.loads(body)
            assert select.select([self._output], [], [], PATIENCE_SECONDS)[0], "the server is silent"
            chunk = os.read(self._output.fileno(), 1 << 16)
            assert chunk, "the server has ended"
            self._received += chunk

    def wait(self, wanted: Callable[[Any], object]) -> Any:
        seen = 0
        while True:
            if seen == len(self.messages):
                message = self._read()
                self.messages.append(message)
                if message.get("method") == "textDocument/publishDiagnostics":
                    self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]
            if wanted(self.messages[seen]):
                return self.messages.pop(seen)
            seen += 1

    def response(self, request: object) -> Any:
        return self.wait(lambda message: "method" not in message and message["id"] == request)

    def call(self, method: str, params: object = None) -> Any:
        response = self.response(self.ask(method, params))
        assert "error" not in response, response
        return response["result"]

    def initialize(self, folder: Path, capabilities: object = CAPABILITIES) -> Any:
        result = self.call("initialize", {"rootUri": folder.as_uri(), "capabilities": capabilities})
        self.notify("initialized", {})
        return result

    def published(self, uri: str) -> Any:
        """Waits for the next diagnostics of the document's present text."""
        return self.wait(
            lambda message: message.get("method") == "textDocument/publishDiagnostics"
            and message["params"]["uri"] == uri
            and message["params"].get("version") == self.versions.get(uri)
        )["params"]["diagnostics"]

    def open(self, uri: str, text: str) -> None:
        self.messages.clear()
        self.versions[uri] = self.versions.get(uri, 0) + 1
        document = {"uri": uri, "languageId": "dta", "version": self.versions[uri], "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def change(self, uri: str, *changes: object) -> None:
        self.messages.clear()
        self.versions[uri] += 1
        document = {"uri": uri, "version": self.versions[uri]}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def close(self, uri: str) -> None:
        self.messages.clear()
        del self.versions[uri]
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def finish(self) -> int:
        """Sends `exit`, and returns the exit code."""
        self.notify("exit")
        self._input.close()
        self._output.read()
        self._output.close()
        return self.process.wait(PATIENCE_SECONDS)
