"""What Nominatim's usage policy asks of a client: one request at a time, a second apart, and never the same twice."""

import hashlib
import json
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from halfway.errors import FileError
from halfway.online.service import Service
from halfway.support.files import cache_folder, written_whole

INTERVAL_S = 1.0

_one_at_a_time = threading.Lock()


def ask_once(service: Service, question: object, ask: Callable[[], Any]) -> Any:
    """Return the JSON value that `ask` fetches for `question`, from the disk if this server has answered it before."""
    key = hashlib.sha256(json.dumps([service.endpoint("search"), question]).encode()).hexdigest()
    path = cache_folder() / "nominatim" / f"{key[:32]}.json"
    with _one_at_a_time:
        with suppress(OSError, ValueError):  # Not asked yet, or the entry is damaged.
            return json.loads(path.read_bytes())
        answer = service.persist(lambda: _in_turn(ask, path.with_name("last-request")))
        with suppress(OSError, FileError), written_whole(path) as draft:
            draft.write_text(json.dumps(answer), encoding="ascii")
        return answer


def _in_turn(ask: Callable[[], Any], stamp: Path) -> Any:
    """Call `ask` a full interval after the last request ended. A file keeps that time, so it holds across runs."""
    try:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        since_s = time.time() - stamp.stat().st_mtime if stamp.exists() else INTERVAL_S
        stamp.touch()
    except OSError:
        since_s = 0.0
    time.sleep(INTERVAL_S - min(max(since_s, 0.0), INTERVAL_S))
    try:
        return ask()
    finally:
        with suppress(OSError):
            stamp.touch()
