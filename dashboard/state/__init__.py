"""What a browser page has open, and how it learns that this has changed."""
