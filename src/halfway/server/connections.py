"""uvicorn's HTTP protocol, with the limits that it lacks: on a request's size, and on a client's slowness."""

import asyncio
from collections.abc import Callable
from http import HTTPStatus
from typing import Any, cast

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from halfway.server import limits
from halfway.server.messages import JSON, RequestError, refusal


class LimitedProtocol(HttpToolsProtocol):
    """One client's connection."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.on_lost: Callable[[], None] = lambda: None
        self._received_bytes = 0  # Since the last request that was whole.
        self._url_bytes = 0
        self._has_progressed = False
        self._unsent_bytes = 0
        self._error: RequestError | None = None
        self._is_refused = False
        self._review: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._writes = _HeldWrites(transport)
        self._review = self.loop.call_later(limits.CLIENT_PATIENCE_S, self._drop_if_stalled)
        if len(self.connections) > limits.MOST_CONNECTIONS:
            self._refuse(RequestError("Busy", f"{limits.MOST_CONNECTIONS:,} clients are connected. Try again.", 503))

    def connection_lost(self, exc: Exception | None) -> None:
        if self._review is not None:
            self._review.cancel()
        self.on_lost()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._is_refused:
            return
        self._received_bytes += len(data)
        super().data_received(data)
        if self._received_bytes > limits.MOST_HEAD_BYTES and not self._is_refused:
            self._refuse(_too_large())

    def on_message_begin(self) -> None:
        self._url_bytes = 0
        super().on_message_begin()

    def on_url(self, url: bytes) -> None:
        self._url_bytes += len(url)
        if self._url_bytes > limits.MOST_URL_BYTES:
            advice = "Send the coordinates as polyline6(...), which is shorter, or split the request."
            self._stop(RequestError("TooBig", f"The URL is over {limits.MOST_URL_BYTES:,} bytes. {advice}", 414))
        super().on_url(url)

    def on_headers_complete(self) -> None:
        if self._url_bytes + sum(len(name) + len(value) for name, value in self.headers) > limits.MOST_HEAD_BYTES:
            self._stop(_too_large())
        if len(self.pipeline) >= limits.MOST_PIPELINED:
            self._stop(RequestError("Busy", "Too many requests were sent ahead of their replies.", 503))
        super().on_headers_complete()
        self.cycle.transport = cast(asyncio.Transport, self._writes)

    def on_message_complete(self) -> None:
        self._received_bytes, self._has_progressed = 0, True
        super().on_message_complete()

    def on_response_complete(self) -> None:
        self._has_progressed = True
        self._writes.flush()
        super().on_response_complete()

    def send_400_response(self, msg: str) -> None:
        advice = "Use http://, not https://, and escape spaces and other letters than ASCII in the URL."
        self._refuse(self._error or RequestError("InvalidUrl", f"This is not an HTTP request. {advice}"))

    def _stop(self, error: RequestError) -> None:
        """Stop the parser, which then calls `send_400_response`."""
        self._error = error
        # Raising `error` itself would tie this connection and its URL into a cycle, by way of the traceback.
        raise ValueError(error.message)

    def _refuse(self, error: RequestError) -> None:
        """Reply, and ignore all that follows. Closing with unread input would reset the connection, reply and all."""
        self._is_refused = True
        if self.cycle is not None and not self.cycle.response_complete:  # The reply would pass for an earlier one's.
            self.transport.abort()
            return
        body, status = refusal(error).body, HTTPStatus(error.status)
        head = f"HTTP/1.1 {status.value} {status.phrase}\r\ncontent-type: {JSON}\r\ncontent-length: {len(body)}\r\n"
        self.transport.write(f"{head}connection: close\r\n\r\n".encode() + body)
        self.transport.write_eof()

    def _drop_if_stalled(self) -> None:
        unsent_bytes = self.transport.get_write_buffer_size()
        awaits_reply = self.cycle is not None and not self.cycle.response_complete and not unsent_bytes
        if self._has_progressed or awaits_reply or unsent_bytes < self._unsent_bytes:
            self._has_progressed, self._unsent_bytes = False, unsent_bytes
            self._review = self.loop.call_later(limits.CLIENT_PATIENCE_S, self._drop_if_stalled)
        else:
            self.transport.abort()


class _HeldWrites:
    """Stands in for a transport, to send a reply's head and body as one packet. Two take a fifth of a route's time."""

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport, self.is_closing = transport, transport.is_closing
        self._held: list[bytes] = []
        self.write = self._held.append

    def flush(self) -> None:
        if self._held and not self.is_closing():
            self._transport.writelines(self._held[:])
        self._held.clear()

    def close(self) -> None:
        self.flush()
        self._transport.close()


def _too_large() -> RequestError:
    return RequestError("TooBig", f"The request is over {limits.MOST_HEAD_BYTES:,} bytes. Send fewer headers.", 431)
