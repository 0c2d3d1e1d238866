"""Road routing on OpenStreetMap extracts, with two searches that meet halfway.

The names in `__all__` are the public surface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from halfway.errors import (
    AddressNotFoundError,
    AmbiguousAddressError,
    FileError,
    HalfwayError,
    InputError,
    NoAnswerError,
    NoRouteError,
    OffMapError,
    ServiceError,
    WrongGraphError,
)
from halfway.version import __version__ as __version__

if TYPE_CHECKING:
    from halfway.model.place import Place
    from halfway.network.facade import Network, load
    from halfway.network.results.match import Match
    from halfway.network.results.matrix import Matrix
    from halfway.network.results.route import Route
    from halfway.routing.guidance.instructions import Step
    from halfway.search.graph import Graph
    from halfway.search.path import Path
    from halfway.validation.premise import counter_examples
    from halfway.validation.survey import survey
    from halfway.validation.verdict import Verdict, validate

__all__ = [
    "AddressNotFoundError",
    "AmbiguousAddressError",
    "FileError",
    "Graph",
    "HalfwayError",
    "InputError",
    "Match",
    "Matrix",
    "Network",
    "NoAnswerError",
    "NoRouteError",
    "OffMapError",
    "Path",
    "Place",
    "Route",
    "ServiceError",
    "Step",
    "Verdict",
    "WrongGraphError",
    "counter_examples",
    "load",
    "survey",
    "validate",
]

# Imported on first use, so that `halfway --help` does not wait for numba.
_HOMES = {
    "Graph": "search.graph",
    "Match": "network.results.match",
    "Matrix": "network.results.matrix",
    "Network": "network.facade",
    "Path": "search.path",
    "Place": "model.place",
    "Route": "network.results.route",
    "Step": "routing.guidance.instructions",
    "Verdict": "validation.verdict",
    "counter_examples": "validation.premise",
    "load": "network.facade",
    "survey": "validation.survey",
    "validate": "validation.verdict",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'halfway' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"halfway.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
