"""The map that is served: an engine for each mode, and for the roads that requests have lately excluded."""

import gc
import threading
from collections.abc import Callable, Sequence

from halfway.model.scenario import AVOIDABLE
from halfway.network.engine import Engine
from halfway.network.scenarios.deriving import Changes, read_changes
from halfway.profiles.costs.avoidance import is_of_kinds
from halfway.server.limits import MOST_SCENARIOS
from halfway.server.messages import Query, Reply, RequestError, quoted
from halfway.support.heap import release_freed_memory

_PROFILE_NAMES = {
    "drive": ("driving", "car", "auto"),
    "bike": ("cycling", "bicycle"),
    "walk": ("walking", "foot", "pedestrian"),
    "truck": ("hgv", "lorry"),
}
_MODE_OF_PROFILE = {name: mode for mode, names in _PROFILE_NAMES.items() for name in (mode, *names)}
_ScenarioKey = tuple[str, frozenset[str], bool]


class ServedMap:
    """The engines of one map. It is safe to share between threads."""

    def __init__(self, engines: Sequence[Engine]) -> None:
        self.engines = {engine.extract.mode: engine for engine in engines}
        self.name, self.modes = engines[0].source_name, list(self.engines)
        self.bounds = engines[0].extract.streets.bounds()
        self._scenarios: dict[_ScenarioKey, Engine] = {}  # The one used last is last.
        self._deriving, self._reordering = threading.Lock(), threading.Lock()

    def engine(self, profile: str, exclude: str = "", *, is_strict: bool = False) -> Engine:
        """Return the engine of a profile's name that keeps off some kinds of road, such as `toll,ferry`.

        It takes them where there is no other way, as `--avoid` does; or with `is_strict`, never.
        """
        mode = self.mode(profile)
        if not exclude:
            return self.engines[mode]
        key = mode, _excluded_kinds(exclude), is_strict
        if (engine := self._recalled(key)) is None:
            with self._deriving:
                engine = self._recalled(key) or self._derived(*key)
                self._keep(key, engine)
        return engine

    def kept_engine(self, profile: str, exclude: str) -> Engine | None:
        """Return the engine that strictly excludes these roads, if it is there already."""
        return self._scenarios.get((self.mode(profile), _excluded_kinds(exclude), True))

    def mode(self, profile: str) -> str:
        """Return the mode that a profile's name stands for, if it is served."""
        mode = _MODE_OF_PROFILE.get(profile.lower())
        if mode in self.engines:
            return mode
        served = ", ".join(name for mode in self.modes for name in (mode, *_PROFILE_NAMES[mode][:2]))
        remedy = f", or start the server with --mode {mode}" if mode else ""
        raise RequestError("InvalidValue", f"The profile {quoted(profile)} is not served. Use one of {served}{remedy}.")

    def _recalled(self, key: _ScenarioKey) -> Engine | None:
        with self._reordering:
            if (engine := self._scenarios.pop(key, None)) is not None:
                self._scenarios[key] = engine
            return engine

    def _keep(self, key: _ScenarioKey, engine: Engine) -> None:
        with self._reordering:
            self._scenarios[key] = engine
            if len(self._scenarios) <= MOST_SCENARIOS:
                return
            del self._scenarios[next(iter(self._scenarios))]
        # A router is part of reference cycles, and the collector counts objects, not the bytes in their arrays.
        gc.collect()
        release_freed_memory()

    def _derived(self, mode: str, kinds: frozenset[str], is_strict: bool) -> Engine:
        plain = self.engines[mode]
        scenario, options = read_changes(plain, Changes(avoid=kinds))
        if not is_of_kinds(plain.extract.streets, plain.profile, kinds).any():
            return plain
        return plain.without(kinds) if is_strict else plain.under(scenario, options)


Endpoint = Callable[[ServedMap, Query], Reply]


def _excluded_kinds(exclude: str) -> frozenset[str]:
    """Return the kinds of road in a text such as `toll,ferry`."""
    kinds = frozenset(exclude.split(","))
    if unknown := sorted(kinds - AVOIDABLE.keys()):
        raise RequestError("InvalidValue", f"Cannot exclude {quoted(unknown[0])}. Choose from: {', '.join(AVOIDABLE)}.")
    return kinds
