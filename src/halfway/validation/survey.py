"""How often the paper's algorithm is right on a graph, from a seeded sample of pairs."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, replace
from numbers import Integral
from statistics import fmean, median
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from halfway.errors import InputError
from halfway.search.graph import Graph
from halfway.support import progress
from halfway.support.threads import WorkerPool, spans
from halfway.validation.premise import checked_graph, holds_from_both_ends
from halfway.validation.trial import OUTCOMES, Outcome, try_pair
from halfway.validation.wording import PlainText, percent

if TYPE_CHECKING:
    import pandas as pd

_Z_95 = 1.959964
_PAIRS_A_ROUND = 50  # Between rounds, progress is shown and Ctrl-C is heard.
_MAX_SAMPLE = 10_000_000
_WORST_FIRST: tuple[Outcome, ...] = ("suboptimal", "wrong_graph", "correct", "no_route")


@dataclass(frozen=True, slots=True)
class Share:
    """`count` pairs, which are this `share` of the sample. `low` to `high` is its 95% interval (Wilson's)."""

    count: int
    share: float
    low: float
    high: float


class Pair(NamedTuple):
    """One row of a survey's table."""

    source: int
    target: int
    outcome: Outcome
    premise_holds: bool
    paper_cost: float | None
    unstopped_cost: float | None
    exact_cost: float | None
    excess: float | None
    edges_scanned: int
    unstopped_edges_scanned: int


@dataclass(frozen=True, eq=False, repr=False)
class Survey(PlainText):
    """What the paper's algorithm did on a sample of pairs. `print` it for a summary.

    Attributes:
        sample: The number of pairs.
        seed: What drew them.
        node_count: Of the graph.
        edge_count: Of the graph.
        outcomes: A Share for each of `correct`, `wrong_graph`, `suboptimal` and `no_route`.
        premise_holds: The Share of pairs for which the premise holds from both ends.
        unstopped_correct: The Share for which the search finds a shortest path if it ignores "wrong graph".
        median_excess: How much too long those unstopped answers are, right ones included: 0.27 is 27%.
            None if no pair has a route.
        max_excess: The worst of them.
        edges_scanned: The mean for a pair. An undirected edge counts once from each end that scans it.
        unstopped_edges_scanned: The same without the stop.
    """

    sample: int
    seed: int
    node_count: int
    edge_count: int
    outcomes: dict[Outcome, Share]
    premise_holds: Share
    unstopped_correct: Share
    median_excess: float | None
    max_excess: float | None
    edges_scanned: float
    unstopped_edges_scanned: float
    _pairs: list[Pair]

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as plain values, ready for JSON."""
        return {name: value for name, value in asdict(replace(self, _pairs=[])).items() if name != "_pairs"}

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each pair."""
        import pandas as pd

        return pd.DataFrame(self._pairs)

    def __str__(self) -> str:
        shares = {
            "Finds a shortest path (correct)": self.outcomes["correct"],
            'Stops with "wrong graph" (wrong_graph)': self.outcomes["wrong_graph"],
            "Returns a longer path (suboptimal)": self.outcomes["suboptimal"],
            "There is no route (no_route)": self.outcomes["no_route"],
            "Its premise holds from both ends": self.premise_holds,
            "Without the stop, finds a shortest path": self.unstopped_correct,
        }
        rows = [
            f"{label:<40}{share.count:>9,}{share.share:>8.1%}   {share.low:.1%} to {share.high:.1%}"
            for label, share in shares.items()
        ]
        lines = [
            f"The paper's algorithm on {self.sample:,} random pairs (seed {self.seed}), "
            f"in a graph of {self.node_count:,} nodes and {self.edge_count:,} edges:",
            "",
            f"{'':<40}{'Pairs':>9}{'Share':>8}   95% interval",
            *rows[:4],
            "",
            *rows[4:],
            "",
            "The premise is that no path of more edges is ever cheaper than the best path of fewest edges.",
        ]
        if self.median_excess is not None and self.max_excess:
            lines.append(
                f"Without the stop, its answers are too long by {percent(self.median_excess)} in the median "
                f"and {percent(self.max_excess)} at worst."
            )
        lines.append(
            f"Edges scanned for a pair, on average: {self.edges_scanned:,.0f}, "
            f"or {self.unstopped_edges_scanned:,.0f} without the stop."
        )
        return "\n".join(lines)


def survey(graph: Graph, sample: int = 1000, seed: int = 0) -> Survey:
    """Run the paper's algorithm and an exact search on random pairs, on all cores, and count each outcome.

    Args:
        graph: Any Graph, such as `net.graph`.
        sample: How many pairs to draw, with replacement. Each is two different nodes that have an edge.
        seed: The same seed draws the same pairs.
    """
    check_sample(sample, seed)
    pairs = _try_all(graph, draw_pairs(checked_graph(graph), sample, seed))
    excesses = [pair.excess for pair in pairs if pair.excess is not None]
    return Survey(
        sample=int(sample),
        seed=int(seed),
        node_count=graph.node_count,
        edge_count=graph.edge_count,
        outcomes={outcome: _share([pair.outcome == outcome for pair in pairs]) for outcome in OUTCOMES},
        premise_holds=_share([pair.premise_holds for pair in pairs]),
        unstopped_correct=_share([pair.excess == 0 for pair in pairs]),
        median_excess=median(excesses) if excesses else None,
        max_excess=max(excesses, default=None),
        edges_scanned=fmean(pair.edges_scanned for pair in pairs),
        unstopped_edges_scanned=fmean(pair.unstopped_edges_scanned for pair in pairs),
        _pairs=pairs,
    )


def draw_pairs(graph: Graph, sample: int, seed: int) -> list[tuple[int, int]]:
    """Draw among the nodes that have an edge: an edge list with gaps in its numbering has many that do not."""
    nodes = np.flatnonzero(np.diff(graph._forward.first_out) + np.diff(graph._backward.first_out))
    if len(nodes) == 0:
        raise InputError("The graph has no edge between two different nodes, so there are no pairs to survey.")
    first, offset = np.random.default_rng(seed).integers([0, 1], len(nodes), (sample, 2)).T
    return list(zip(nodes[first].tolist(), nodes[(first + offset) % len(nodes)].tolist(), strict=True))


def check_sample(sample: object, seed: object) -> None:
    for what, value, least, most in (("sample", sample, 1, _MAX_SAMPLE), ("seed", seed, 0, 2**64 - 1)):
        if not isinstance(value, Integral) or not least <= int(value) <= most:
            raise InputError(f"The {what} must be a whole number from {least} to {most:,}, not {value!r}.")


def _try_all(graph: Graph, ends: list[tuple[int, int]]) -> list[Pair]:
    def work(start: int, stop: int) -> list[Pair]:
        return [_pair(graph, source, target) for source, target in ends[start:stop]]

    pairs: list[Pair] = []
    with progress.task("Surveying pairs", len(ends)) as advance, WorkerPool() as pool:
        for first in range(0, len(ends), _PAIRS_A_ROUND):
            count = min(_PAIRS_A_ROUND, len(ends) - first)
            for part in pool.each(work, [(first + start, first + stop) for start, stop in spans(count, at_least=1)]):
                pairs += part
            advance(count)
    return pairs


def _pair(graph: Graph, source: int, target: int) -> Pair:
    trial = try_pair(graph, source, target)
    return Pair(
        source,
        target,
        trial.outcome,
        holds_from_both_ends(graph, source, target),
        trial.paper_cost,
        trial.unstopped_cost,
        trial.exact_cost,
        trial.excess,
        trial.run.arcs_scanned,
        trial.unstopped_run.arcs_scanned,
    )


def _share(hits: list[bool]) -> Share:
    count, total = sum(hits), len(hits)
    centre = (count + _Z_95**2 / 2) / (total + _Z_95**2)
    margin = _Z_95 * math.sqrt(count * (total - count) / total + _Z_95**2 / 4) / (total + _Z_95**2)
    # Rounding must not push a share of 0 or 1 outside its own interval.
    return Share(count, count / total, centre - margin if count else 0.0, centre + margin if count < total else 1.0)


def typical_pair(found: Survey) -> tuple[int, int]:
    """Return the pair of median excess among those of the worst outcome that occurs."""
    worst = next(kind for kind in _WORST_FIRST if found.outcomes[kind].count)
    pairs = sorted((pair for pair in found._pairs if pair.outcome == worst), key=lambda pair: pair.excess or 0)
    return pairs[len(pairs) // 2][:2]
