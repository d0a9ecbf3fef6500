"""Measurements of quality, speed and memory. Run `python -m benchmarks --help`."""
