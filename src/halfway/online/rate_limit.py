"""Keep requests to Nominatim a second apart, as its usage policy asks."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

INTERVAL_S = 1.0


def rate_limited(request: Callable[[], Any], stamp: Path) -> Any:
    """Call `request` a full interval after the last one ended. The file `stamp` keeps that time across runs."""
    try:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        since_s = time.time() - stamp.stat().st_mtime if stamp.exists() else INTERVAL_S
        stamp.touch()
    except OSError:
        since_s = 0.0
    time.sleep(INTERVAL_S - min(max(since_s, 0.0), INTERVAL_S))
    try:
        return request()
    finally:
        with suppress(OSError):
            stamp.touch()
