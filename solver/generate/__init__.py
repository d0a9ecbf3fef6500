"""Generate made-up districts: the two samples, and random ones for tests and benchmarks.

The same seed always gives the same district, so the order of the random draws must not change.
"""
