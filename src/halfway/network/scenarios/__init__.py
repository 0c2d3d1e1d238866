"""Turn the arguments of `Network.scenario` into a Scenario, and that into an engine."""
