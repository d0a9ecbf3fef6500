"""The parts of the Plan page. Each module has one part's layout and its callbacks."""
