"""Evaluate a plan: check it against the rules, time it, and compute its figures."""
