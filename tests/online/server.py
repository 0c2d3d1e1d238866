"""A server on loopback that gives scripted replies, and keeps what it was asked."""

import json
import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


@dataclass
class Reply:
    body: bytes | str | list | dict = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut_at: int | None = None  # Hang up after this many bytes of the body; if negative, before the headers.
    stall_at: int | None = None  # Fall silent likewise.


@dataclass
class Request:
    path: str
    params: dict
    headers: dict
    time_s: float


HTML = "<html><head><title>Oops</title></head><body><h1>Down for repairs</h1></body></html>"

# Each way in which a server fails, and what the error must say.
FAILURES = {
    "429": (Reply("slow down", 429), "too many requests"),
    "500": (Reply(HTML, 500, {"Content-Type": "text/html"}), 'HTTP 500.*"Down for repairs"'),
    "504": (Reply("", 504), "HTTP 504"),
    "page": (Reply(HTML, 200, {"Content-Type": "text/html"}), 'web page.*"Down for repairs"'),
    "empty": (Reply(""), "empty reply"),
    "hang-up": (Reply(cut_at=-1), "cut the connection"),
    "cut": (Reply("[" * 100, cut_at=10), "cut the connection"),
    "silence": (Reply(stall_at=-1), "in time"),
    "stall": (Reply("[" * 100, stall_at=10), "in time"),
}


class Server:
    """`server.on(path, *replies)` gives those replies in turn, and the last for ever. Other paths get a 404."""

    def __init__(self):
        self.requests = []
        self._replies = {}
        self._closing = threading.Event()
        answer = self._answer

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                answer(self)

            def do_POST(self):
                answer(self)

            def log_message(self, *_args):
                pass

        self._http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._http.server_port}"
        threading.Thread(target=self._http.serve_forever, args=(0.005,), daemon=True).start()

    def on(self, path, *replies):
        self._replies[path] = [reply if isinstance(reply, Reply) else Reply(reply) for reply in replies]

    def asked(self, path):
        return [request for request in self.requests if request.path == path]

    def close(self):
        self._closing.set()
        self._http.shutdown()
        self._http.server_close()

    def _answer(self, handler):
        url = urlsplit(handler.path)
        form = handler.rfile.read(int(handler.headers.get("Content-Length", 0))).decode()
        params = dict(parse_qsl(url.query) + parse_qsl(form))
        self.requests.append(Request(url.path, params, dict(handler.headers), time.monotonic()))
        replies = self._replies.get(url.path, [Reply("no such page", 404)])
        reply = replies.pop(0) if len(replies) > 1 else replies[0]

        body = json.dumps(reply.body) if isinstance(reply.body, list | dict) else reply.body
        body = body.encode() if isinstance(body, str) else body
        stop = reply.cut_at if reply.stall_at is None else reply.stall_at
        if stop != -1:
            handler.send_response(reply.status)
            for name, value in ({"Content-Length": len(body)} | reply.headers).items():
                handler.send_header(name, str(value))
            handler.end_headers()
            handler.wfile.write(body[:stop])
        if reply.stall_at is not None:
            self._closing.wait()
