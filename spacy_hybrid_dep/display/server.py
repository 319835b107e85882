"""A page on loopback to try the parser on."""

import json
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from spacy.language import Language

from ..pipeline.explaining import explain
from ..pipeline.stages import find_parser
from .figures import render_figures

LARGEST_REQUEST = 32_000
LONGEST_TEXT = 5_000
_POLICY = "default-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'none'"


class Server(ThreadingHTTPServer):
    def __init__(self, nlp: Language, port: int) -> None:
        self._nlp, self._hybrid = nlp, find_parser(nlp).hybrid
        self._lock = threading.Lock()
        page = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
        self.files = {
            "/": ("text/html", page.replace("%WEIGHT%", f"{self._hybrid.grammar_weight:g}")),
            "/page.js": ("text/javascript", Path(__file__).with_name("page.js").read_text("utf-8")),
        }
        super().__init__(("127.0.0.1", port), _Handler)

    def answer(self, path: str, request: Any) -> dict[str, Any]:
        text, weight = _field(request, "text", str), _field(request, "weight", int | float)
        if len(text) > LONGEST_TEXT:
            raise ValueError(
                f"the text is over {LONGEST_TEXT:,} characters: use `hybrid-dep parse`"
            )
        if not weight >= 0:
            raise ValueError("the weight must be 0 or more")
        with self._lock:
            self._hybrid.chosen_grammar_weight = weight
            doc = self._nlp(text)
            if path == "/parse":
                html = "".join(render_figures(doc, phrases=bool(request.get("phrases"))))
                return {"html": html, "longest": max(map(len, doc.sents), default=0)}
            token = _field(request, "token", int)
            if not 0 <= token < len(doc):
                raise ValueError(f"the text has no token {token}")
            explanation = explain(self._nlp, doc[token])
            return {"heading": explanation.heading, "rows": explanation.rows()}


def _field(request: Any, name: str, kind: Any) -> Any:
    if not (isinstance(request, dict) and isinstance(request.get(name), kind)):
        raise ValueError(f"the request needs a valid '{name}'")
    return request[name]


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 10

    def do_GET(self) -> None:
        if self._is_local():
            if file := self.server.files.get(self.path.partition("?")[0]):
                self._send(HTTPStatus.OK, *file)
            else:
                self._refuse(HTTPStatus.NOT_FOUND, "there is no such page")

    def do_POST(self) -> None:
        size = self.headers.get("Content-Length", "")
        if not self._is_local():
            return
        if self.path not in ("/parse", "/explain"):
            self._refuse(HTTPStatus.NOT_FOUND, "there is no such page")
        elif not (size.isdecimal() and len(size) < 19):
            self._refuse(HTTPStatus.LENGTH_REQUIRED, "the request needs a Content-Length")
        elif int(size) > LARGEST_REQUEST:
            # Closing on unread data would reset the connection before the refusal arrives.
            self.rfile.read(min(int(size), 100 * LARGEST_REQUEST))
            problem = f"the request is over {LARGEST_REQUEST:,} bytes: use `hybrid-dep parse`"
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, problem)
        elif self.headers.get_content_type() != "application/json":
            # Another site's page can post a form here, but cannot post JSON.
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "the request must be application/json")
        else:
            try:
                answer = self.server.answer(self.path, json.loads(self.rfile.read(int(size))))
            except (ValueError, RecursionError) as error:
                self._refuse(HTTPStatus.BAD_REQUEST, str(error))
            else:
                self._send(HTTPStatus.OK, "application/json", json.dumps(answer))

    def _is_local(self) -> bool:
        """Another site can point its own name at loopback, but its requests bear that name."""
        is_local = self.headers.get("Host", "").partition(":")[0] in ("127.0.0.1", "localhost")
        if not is_local:
            self._refuse(HTTPStatus.FORBIDDEN, "this server answers only to localhost")
        return is_local

    def _refuse(self, status: HTTPStatus, problem: str) -> None:
        self._send(status, "application/json", json.dumps({"error": problem}))

    def _send(self, status: HTTPStatus, kind: str, text: str) -> None:
        body = text.encode("utf-8")
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Content-Security-Policy", _POLICY)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """A request for each key that is pressed is no news."""
