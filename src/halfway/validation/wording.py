"""A verdict in plain words, for someone who has not read the paper."""

from dataclasses import dataclass
from functools import partial
from html import escape
from textwrap import fill

from halfway.errors import WrongGraphError
from halfway.search.path import Path
from halfway.validation.trial import Outcome, Trial
from halfway.validation.witness import Witness

HEADLINES: dict[Outcome, str] = {
    "correct": "The paper's algorithm finds a shortest path",
    "wrong_graph": 'The paper\'s algorithm stops with "wrong graph"',
    "suboptimal": "The paper's algorithm returns a wrong answer, without warning",
    "no_route": "There is no route",
}
_LISTED_NODES = 12
_TEXT_WIDTH = 100


class PlainText:
    """A result that shows its `str` at the prompt and in a notebook."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(str(self))}</pre>'


@dataclass(frozen=True)
class Wording:
    """The words for the nodes, costs and paths of a bare graph. StreetWording has those for a street map."""

    first_node: int = 0  # A DIMACS file counts from 1.
    node_noun: str = "node"
    edge_noun: str = "edge"
    edge_gloss: str = ""
    cheaper: str = "cheaper"
    cheapest: str = "cheapest"

    def end(self, end: str) -> str:
        return f"the {end}"

    def node(self, node: int) -> str:
        return f"node {node + self.first_node}"

    def cost(self, cost: float) -> str:
        return f"cost {cost:,}"

    def course(self, path: Path) -> str:
        """Return the nodes or streets that a path runs through, or nothing."""
        numbers = [str(node + self.first_node) for node in path.nodes]
        if len(numbers) > _LISTED_NODES:
            numbers[_LISTED_NODES // 2 : -_LISTED_NODES // 2] = ["..."]
        return "through nodes " + "-".join(numbers)

    def size(self, path: Path) -> str:
        edges = f"{path.hops:,} {self.edge_noun}{'s' * (path.hops != 1)}"
        return ", ".join(filter(None, [edges, self.cost(path.cost)]))

    def path(self, path: Path) -> str:
        return ", ".join(filter(None, [self.size(path), self.course(path)]))


def percent(share: float) -> str:
    """Write a share so that a small one does not read as none."""
    return "under 0.1%" if 0 < share < 0.001 else f"{share:,.1%}"


def as_text(paragraphs: list[list[str]]) -> str:
    """Wrap paragraphs, each a sentence and the items listed under it."""
    wrapped = partial(fill, width=_TEXT_WIDTH, break_on_hyphens=False)
    as_item = partial(wrapped, initial_indent="  ", subsequent_indent="      ")
    return "\n\n".join("\n".join([wrapped(sentence), *map(as_item, items)]) for sentence, *items in paragraphs)


def explain(trial: Trial, witness: Witness | None, wording: Wording) -> list[list[str]]:
    """Return paragraphs, each as a sentence and the items listed under it."""
    if trial.exact is None or trial.unstopped is None:
        said = f"No path leads from {wording.end('source')} to {wording.end('target')}."
        return [
            [said + (' The paper\'s algorithm stops with "wrong graph" before it finds that out.' * bool(trial.stop))]
        ]
    return [
        _premise(witness, wording),
        [_consequence(trial, witness, wording)],
        _answers(trial, trial.unstopped, trial.exact, wording),
    ]


def _stop(stop: WrongGraphError, wording: Wording, witness: Witness | None) -> str:
    """Say why the search stopped. The node is not named again if the witness was."""
    there = f"that {wording.node_noun}" if witness and witness.node == stop.node else wording.node(stop.node)
    return (
        f"The search had finished with {there} ({wording.size(stop.finished)}) when it found a {wording.cheaper} way "
        f"({wording.size(stop.cheaper)}). It never goes back to a finished {wording.node_noun}, so it stops."
    )


def _premise(witness: Witness | None, wording: Wording) -> list[str]:
    idea = (
        f"It searches outwards from both ends, one {wording.edge_noun}{wording.edge_gloss} at a time, and assumes "
        f"that a way of fewest {wording.edge_noun}s to each {wording.node_noun} is also the {wording.cheapest}."
    )
    if witness is None:
        return [f"{idea} Here that is true from both ends."]
    return [
        f"{idea} That is not so between {wording.end(witness.end)} and {wording.node(witness.node)}:",
        f"Fewest {wording.edge_noun}s: {wording.path(witness.fewest_hops)}",
        f"But {wording.cheaper}: {wording.path(witness.cheaper)}",
    ]


def _consequence(trial: Trial, witness: Witness | None, wording: Wording) -> str:
    if trial.stop is not None and witness is None:
        return (
            "But on a directed graph that way can cross the other search's territory, which this one may not enter. "
            f"{_stop(trial.stop, wording, None)}"
        )
    if trial.stop is not None:
        return _stop(trial.stop, wording, witness)
    if trial.outcome == "suboptimal":
        return (
            f"Each {wording.node_noun} stays with the search that reaches it first, and the other may not pass "
            f"through it. So neither could follow the {wording.cheapest} way, and they met on a worse one."
        )
    if witness is not None:
        return "This time that does no harm, but the algorithm cannot tell: its answer is not guaranteed."
    return "So its answer is certain to be right."


def _answers(trial: Trial, unstopped: Path, exact: Path, wording: Wording) -> list[str]:
    if trial.outcome == "correct":
        return ["Its answer:", wording.path(unstopped)]
    if unstopped.cost == exact.cost:
        return ["Without the stop it would have found a shortest path:", wording.path(unstopped)]
    subject = "Its answer is" if trial.stop is None else "Without the stop its answer would be"
    return [
        f"{subject} {percent(trial.excess) + ' ' if trial.excess else ''}too long:",
        f"Paper's path: {wording.path(unstopped)}",
        f"Shortest path: {wording.path(exact)}",
    ]
