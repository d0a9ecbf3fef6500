"""Frozen data: districts, settings and plans. Imports nothing else of Bellroute's."""
