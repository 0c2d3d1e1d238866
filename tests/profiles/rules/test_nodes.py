import pytest

from halfway.model.tag_sets import is_node_key
from halfway.profiles.registry import PROFILES
from halfway.profiles.rules.nodes import node_rule

ACCESS = {
    # Tags: whether a car, a bike and a walker find the way open, restricted or closed.
    "barrier=lift_gate": "OOO",
    "barrier=lift_gate access=no": "CCC",
    "barrier=lift_gate motor_vehicle=private": "ROO",
    "barrier=gate locked=yes": "CCC",
    "barrier=gate locked=yes foot=yes": "CCO",
    "barrier=gate locked=yes access=private": "CCC",
    "barrier=bollard highway=crossing": "COO",
    "barrier=bollard kerb=lowered": "COO",
    "entrance=emergency": "CCC",
    "entrance=emergency foot=yes": "CCO",
    "barrier=gate exit=emergency": "CCC",
    "barrier=bollard": "COO",
    "barrier=bollard motorcar=yes": "OOO",
    "barrier=bollard bicycle=no": "CCO",
    "barrier=stile": "CCO",
    "barrier=wall": "CCC",
    "barrier=novelty": "COO",
    "barrier=kerb": "COO",
    "barrier=kerb kerb=lowered": "OOO",
    "barrier=kerb highway=crossing": "OOO",
    "motor_vehicle=no": "COO",
    "highway=crossing bicycle=no": "OOO",
    "highway=traffic_signals foot=no": "OOO",
}


@pytest.mark.parametrize("text", ACCESS)
def test_who_may_pass(text):
    tags = {key: value for key, value in (tag.split("=") for tag in text.split()) if is_node_key(key)}
    rules = [node_rule(tags, PROFILES[mode]) for mode in ("drive", "bike", "walk")]
    assert "".join(rule.access.name[0] for rule in rules) == ACCESS[text]
