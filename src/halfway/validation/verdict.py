"""The paper's algorithm on one pair: what it does, and why."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from halfway.errors import InputError
from halfway.search.graph import Graph
from halfway.search.path import Path
from halfway.support.files import PathLike
from halfway.validation.graph_files import write_edge_list
from halfway.validation.premise import checked_graph
from halfway.validation.shrink import shrink
from halfway.validation.trial import Outcome, Trial, try_pair
from halfway.validation.witness import Witness, find_witness
from halfway.validation.wording import HEADLINES, PlainText, Wording, as_text, explain

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(PlainText):
    """What the paper's algorithm does on one pair, beside the exact answer. `print` it for the reason in plain words.

    Attributes:
        graph: The graph that was searched.
        source: The first node of the pair.
        target: The last.
        witness: The counter-example to the premise that explains this pair best, or None if there is none.
    """

    graph: Graph
    source: int
    target: int
    witness: Witness | None
    _trial: Trial
    _wording: Wording

    @property
    def outcome(self) -> Outcome:
        """`correct`, `wrong_graph` (it stops), `suboptimal` (it answers wrongly) or `no_route` (even if it stops)."""
        return self._trial.outcome

    @property
    def premise_holds(self) -> bool:
        """Whether, from both ends, some cheapest path to every node has the fewest edges possible."""
        return self.witness is None

    @property
    def paper_cost(self) -> float | None:
        """The cost of the paper's answer. None where it stops or there is no route."""
        return self._trial.paper_cost

    @property
    def unstopped_cost(self) -> float | None:
        """The cost of `unstopped_path`."""
        return self._trial.unstopped_cost

    @property
    def exact_cost(self) -> float | None:
        """The cost of `exact_path`."""
        return self._trial.exact_cost

    @property
    def unstopped_path(self) -> Path | None:
        """The paper's answer, or what it would be if the search ignored "wrong graph". None if there is no route."""
        return self._trial.unstopped

    @property
    def exact_path(self) -> Path | None:
        """A shortest path. None if there is no route."""
        return self._trial.exact

    def shrink(self) -> Verdict:
        """Return the verdict on a small graph, cut from this one, where the algorithm fails in the same way.

        Its nodes are numbered anew and its weights are made small whole numbers. No edge can be removed from it.
        """
        if self.outcome not in ("wrong_graph", "suboptimal"):
            raise InputError(
                f"There is no failure to shrink: the outcome is {self.outcome}. "
                "Choose a pair whose outcome is wrong_graph or suboptimal."
            )
        return validate(*shrink(self.graph, self.source, self.target, self._trial))

    def save_edges(self, path: PathLike) -> None:
        """Write `graph` as a CSV edge list that `Graph.read` takes."""
        write_edge_list(self.graph, path)

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes, but for `graph`, as plain values, ready for JSON."""
        witness = self.witness and {
            "node": self.witness.node + self._wording.first_node,
            "end": self.witness.end,
            "fewest_hops": self._path_as_dict(self.witness.fewest_hops),
            "cheaper": self._path_as_dict(self.witness.cheaper),
        }
        return self._summary() | {
            "unstopped_path": self.unstopped_path and self._path_as_dict(self.unstopped_path),
            "exact_path": self.exact_path and self._path_as_dict(self.exact_path),
            "witness": witness,
        }

    def to_frame(self) -> pd.DataFrame:
        """Return the verdict as a table of one row. The witness has the columns of `counter_examples`."""
        import pandas as pd

        witness = self.witness
        row = self._summary() | {
            "witness_node": witness and witness.node + self._wording.first_node,
            "witness_end": witness and witness.end,
            "fewest_hops": witness and witness.fewest_hops.hops,
            "fewest_hops_cost": witness and witness.fewest_hops.cost,
            "cheaper_hops": witness and witness.cheaper.hops,
            "cheaper_cost": witness and witness.cheaper.cost,
        }
        return pd.DataFrame([row])

    def __str__(self) -> str:
        start, end = self._end_labels()
        paragraphs = [[HEADLINES[self.outcome] + "."], *explain(self._trial, self.witness, self._wording)]
        return f"From  {start}\nTo    {end}\n\n{as_text(paragraphs)}"

    def _end_labels(self) -> tuple[str, str]:
        return self._wording.node(self.source), self._wording.node(self.target)

    def _summary(self) -> dict[str, Any]:
        return {
            "source": self.source + self._wording.first_node,
            "target": self.target + self._wording.first_node,
            "outcome": self.outcome,
            "premise_holds": self.premise_holds,
            "paper_cost": self.paper_cost,
            "unstopped_cost": self.unstopped_cost,
            "exact_cost": self.exact_cost,
        }

    def _path_as_dict(self, path: Path) -> dict[str, Any]:
        return {"nodes": [node + self._wording.first_node for node in path.nodes], "cost": path.cost, "hops": path.hops}


def validate(graph: Graph, source: int, target: int) -> Verdict:
    """Run the paper's algorithm and an exact search on one pair, and look for a counter-example to the premise.

    Example:
        >>> graph = Graph.from_edges([0, 1, 2, 1], [1, 2, 3, 3], [1, 3, 1, 1])
        >>> verdict = validate(graph, 0, 1)
        >>> verdict.outcome, verdict.exact_cost, verdict.witness.cheaper.nodes
        ('wrong_graph', 1, [1, 3, 2])
    """
    source, target = checked_graph(graph)._node(source, "source"), graph._node(target, "target")
    trial = try_pair(graph, source, target)
    return Verdict(graph, source, target, find_witness(graph, source, target, trial), trial, Wording())
