"""A proven lower bound on the fleet. `stage.py` puts the parts together."""
