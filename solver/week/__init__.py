"""Make one day's plan from another's, with as few changes as possible. Nothing here needs Numba.

`derive.py` is the way in.
"""
