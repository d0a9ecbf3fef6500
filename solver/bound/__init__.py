"""Prove a lower bound: a number of buses that no valid plan can go below.

There are three methods, from the quickest to the strongest. docs/method.md explains them, and
`stage.py` runs them in turn.

- Counting, in `counting.py`.
- Bus time, in `bus_time.py`, which uses `tiers.py`, `workload.py` and `arborescence.py`.
- Column generation, in `proof.py`, which uses `linear_program.py`, `slots.py`, `pricing.py` and
  `labeling.py`.

All three see a school as `relaxed_school.py` describes it.
"""
