"""Stage 3: search trips and buses together, for the fewest buses and then the least driving."""
