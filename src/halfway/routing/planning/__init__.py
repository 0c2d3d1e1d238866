"""A planner's questions between snaps: alternatives, tours, nearest facilities and access to opportunities."""
