"""Questions about a plan: edits, updates, imports, sweeps and comparisons."""
