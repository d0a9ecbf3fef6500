"""Whether a workspace keeps each edit whole, and how much room an edit takes."""
