"""Every change that a planner can make to a scenario, as a typed value.

`apply.py` has the one function that carries a command out, and `effect.py` says what that did.
"""
