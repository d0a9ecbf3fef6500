"""Work on an existing plan or district: edits, updates, imports, sweeps and comparisons."""
