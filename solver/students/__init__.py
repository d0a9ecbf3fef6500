"""Turn a roster into stops: locate the homes, decide who walks, and place stops for the rest."""
