"""The dashboard, which is everything that a planner sees in a browser."""
