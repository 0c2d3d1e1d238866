"""Every line of public_surface.txt is a promise to users: add lines, but never change or remove one.
A signature that grows at its end gets a new line below its old one.

`python -m tests.test_public_surface` prints the surface as it is.
"""

import inspect
import re
from collections import defaultdict
from pathlib import Path

import typer

import halfway
from halfway.cli.app import build_app
from tests.store.village import HOUSE, MUSEUM, village

DOCS = Path(__file__).parents[1] / "docs"
# The section of api.md for each specimen that is not called by its own name there.
HEADINGS = {
    "Network.tour()": "Tour",
    "Network.validate()": "Verdict on a trip",
    "Verdict.witness": "Witness",
    "survey()": "Survey",
    "survey().premise_holds": "Share",
}
BASES = {"Network.tour()": "Route", "Network.validate()": "Verdict"}  # Their sections list only what they add.


def signature(function):
    parameters = [
        parameter.replace(annotation=parameter.empty) for parameter in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(parameters))


def specimens():
    """Return one of each kind of object that users get, since some attributes exist only on instances."""
    net, graph = village().load(), halfway.Graph.from_edges([0, 1, 2, 1], [1, 2, 3, 3], [1, 3, 1, 1])
    route, verdict, survey = net.route(HOUSE, MUSEUM), halfway.validate(graph, 0, 1), halfway.survey(graph, 2)
    return {
        "Graph": graph,
        "Match": net.match(route.geometry),
        "Matrix": net.matrix([HOUSE]),
        "Network": net,
        "Network.tour()": net.tour([HOUSE, MUSEUM]),
        "Network.validate()": net.validate(HOUSE, MUSEUM),
        "Path": graph.shortest_path(0, 1),
        "Place": route.origin,
        "Route": route,
        "Step": route.steps[0],
        "Verdict": verdict,
        "Verdict.witness": verdict.witness,
        "survey()": survey,
        "survey().premise_holds": survey.premise_holds,
    }


def members(specimen):
    return [(name, getattr(specimen, name)) for name in dir(specimen) if not name.startswith("_")]


def python_surface():
    for name in halfway.__all__:
        value = getattr(halfway, name)
        if name.endswith("Error"):
            yield f"{name}({', '.join(base.__name__ for base in value.__bases__)})"
            yield from (f"{name}.{detail}" for detail in vars(value("")))
        else:
            yield name + (signature(value) if inspect.isfunction(value) or value is halfway.Place else "")
    for owner, specimen in specimens().items():
        for name, value in members(specimen):
            yield f"{owner}.{name}{signature(value) if inspect.isroutine(value) else ''}"


def command_surface():
    program = typer.main.get_command(build_app())
    for name, command in {"": program, **program.commands}.items():
        arguments = [param for param in command.params if param.param_type_name == "argument"]
        title = f"halfway {name}".strip()
        yield " ".join([title, *(argument.metavar for argument in arguments)])
        for option in command.params:
            if option not in arguments:
                yield from (f"{title} {flag}" for flag in sorted(option.opts + option.secondary_opts))


def test_the_surface_is_what_was_promised():
    promised = Path(__file__).with_name("public_surface.txt").read_text("utf-8").splitlines()
    surface = {*python_surface(), *command_surface()}
    assert surface - set(promised) == set()
    assert [line for line in promised if line not in surface and not has_grown(line, surface)] == []


def has_grown(signature, surface):
    """Return whether the surface has the same signature with more parameters at its end."""
    return signature.endswith(")") and any(line.startswith(f"{signature[:-1]}, ") for line in surface)


def documented():
    """Return {heading: {name: parameter names}} for the rows of api.md whose first cell is one name or one call."""
    entries = {}
    for section in (DOCS / "api.md").read_text("utf-8").split("\n## ")[1:]:
        heading, _, text = section.partition("\n")
        rows = re.findall(r"^\| `([\w.]+)(\(.*?\))?` \| *[^|\s]", text, re.MULTILINE)
        entries[heading] = {name.removeprefix(f"{heading}."): parameter_names(call) for name, call in rows}
    return entries


def parameter_names(call):
    return re.findall(r"(?:^\(|, )\**([a-z_]\w*)", call)


def test_each_public_name_has_its_own_entry_in_the_reference():
    """A class has a section. A function, an error or a member has a row in its section, with all its parameters."""
    entries, expected = documented(), defaultdict(dict)
    for name in halfway.__all__:
        value = getattr(halfway, name)
        if name.endswith("Error"):
            expected["Errors"] |= {name: []} | {f"{name}.{detail}": [] for detail in vars(value(""))}
        elif inspect.isfunction(value):
            expected["Functions"][name] = list(inspect.signature(value).parameters)
        else:
            assert name in entries
    for owner, specimen in specimens().items():
        for name, value in members(specimen):
            if name not in entries.get(BASES.get(owner), ()):
                parameters = inspect.signature(value).parameters if inspect.isroutine(value) else []
                expected[HEADINGS.get(owner, owner)][name] = list(parameters)
    assert {heading: entries.get(heading) for heading in expected} == expected


def test_the_reference_has_every_flag():
    commands = (DOCS / "commands.md").read_text("utf-8")
    flags = {line.split()[-1] for line in command_surface() if " -" in line}
    assert {flag for flag in flags if not re.search(rf"[` ]{flag}[` ]", commands)} == set()


def test_the_package_offers_nothing_else():
    assert sorted(dir(halfway)) == sorted([*halfway.__all__, "__version__"])


if __name__ == "__main__":
    print("\n".join([*python_surface(), *command_surface()]))
