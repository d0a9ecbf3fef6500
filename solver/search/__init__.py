"""Stage 3: search trips and buses together, for the fewest buses and then the least driving.

`stage.py` is the way in, `loop.py` takes the steps, and `state.py` explains the package's terms.
"""
