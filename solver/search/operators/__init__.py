"""The moves of the fleet search, one a file. `solver/search/loop.py` puts them in order."""
