"""Folders that ship beside the packages, both in a checkout and in the wheel."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
ASSETS = ROOT / "assets"
SAMPLE = ROOT / "sample_data" / "alder_falls"
"""The folder of the default sample district. The other samples are beside it."""
