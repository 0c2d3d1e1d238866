"""The paper's algorithm and an exact search, run on one pair."""

from dataclasses import dataclass
from typing import Literal

from halfway.errors import NoRouteError, WrongGraphError
from halfway.search.graph import Graph
from halfway.search.paper.algorithm import PaperRun, run_paper
from halfway.search.path import Path

Outcome = Literal["correct", "wrong_graph", "suboptimal", "no_route"]
OUTCOMES: tuple[Outcome, ...] = ("correct", "wrong_graph", "suboptimal", "no_route")


@dataclass(frozen=True, eq=False)
class Trial:
    """The results of the paper's search and an exact one on one pair.

    `unstopped_run` goes on past a "wrong graph". Where there is none, it is `run` itself.
    """

    run: PaperRun
    stop: WrongGraphError | None
    unstopped_run: PaperRun
    unstopped: Path | None
    exact: Path | None

    @property
    def paper_cost(self) -> float | None:
        return self.unstopped_cost if self.stop is None else None

    @property
    def unstopped_cost(self) -> float | None:
        return None if self.unstopped is None else self.unstopped.cost

    @property
    def exact_cost(self) -> float | None:
        return None if self.exact is None else self.exact.cost

    @property
    def outcome(self) -> Outcome:
        if self.exact is None or self.unstopped is None:
            return "no_route"
        if self.stop is not None:
            return "wrong_graph"
        return "correct" if self.unstopped.cost == self.exact.cost else "suboptimal"

    @property
    def excess(self) -> float | None:
        """By what share of the shortest path the unstopped answer is too long. None if that has no meaning."""
        if self.exact is None or self.unstopped is None:
            return None
        if self.exact.cost == 0:
            return 0.0 if self.unstopped.cost == 0 else None
        return (self.unstopped.cost - self.exact.cost) / self.exact.cost


def try_pair(graph: Graph, source: int, target: int) -> Trial:
    """Run the paper's search with and without its stop, and Dijkstra's."""
    arguments = graph._forward, graph._backward, source, target, graph._cost
    run = run_paper(*arguments, may_stop=True)
    stop = run.stop()
    unstopped_run = run if stop is None else run_paper(*arguments, may_stop=False)
    try:
        exact = graph.shortest_path(source, target, solver="dijkstra")
    except NoRouteError:
        exact = None
    return Trial(run, stop, unstopped_run, unstopped_run.path(), exact)
