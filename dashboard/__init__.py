"""The dashboard: everything that a planner sees in a browser."""
