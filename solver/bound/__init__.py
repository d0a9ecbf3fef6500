"""A proven lower bound on the fleet. `solver/proving.py` puts the parts together."""
