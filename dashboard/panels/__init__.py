"""The parts of the Plan page, one a module, each with its layout and its callbacks."""
