"""Cover for buses that are out, by giving their stops to spare buses or to the other buses.

`stage.py` is the entry point. Nothing here needs Numba, so a cover never waits for a compiler.
"""
