"""Map matching: find the route that a trace of GPS fixes took, with a hidden Markov model over the nearby roads."""
