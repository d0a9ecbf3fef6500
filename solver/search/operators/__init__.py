"""The moves of the fleet search, one in each file. `solver/search/loop.py` puts them in order."""
