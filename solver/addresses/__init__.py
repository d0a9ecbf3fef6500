"""Find the point on the map that a typed address refers to."""
