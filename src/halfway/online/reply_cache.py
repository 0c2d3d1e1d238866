"""Keep Nominatim's replies on disk, since its usage policy asks that no query be sent twice."""

import hashlib
import json
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from halfway.errors import FileError
from halfway.online.rate_limit import rate_limited
from halfway.online.service import Service
from halfway.support.files import cache_folder, written_whole

_one_at_a_time = threading.Lock()


def cached_reply(service: Service, query: object, request: Callable[[], Any]) -> Any:
    """Return the stored reply to `query`, or else call `request` for it: one at a time, rate limited, with retries."""
    key = hashlib.sha256(json.dumps([service.endpoint("search"), query]).encode()).hexdigest()
    path = cache_folder() / "nominatim" / f"{key[:32]}.json"
    with _one_at_a_time:
        with suppress(OSError, ValueError):  # Not asked yet, or the entry is damaged.
            return json.loads(path.read_bytes())
        reply = service.with_retries(lambda: rate_limited(request, path.with_name("last-request")))
        with suppress(OSError, FileError), written_whole(path) as draft:
            draft.write_text(json.dumps(reply), encoding="ascii")
        return reply
