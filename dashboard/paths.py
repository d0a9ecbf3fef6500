"""Folders that ship beside the packages, in a checkout and in the wheel alike."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
ASSETS = ROOT / "assets"
SAMPLE = ROOT / "sample_data" / "alder_falls"
