"""Made-up districts."""
