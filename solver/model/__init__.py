"""Immutable data: districts, settings and plans. It imports no other part of Bellroute."""
