"""What can be said of a plan: whether it is valid, its figures and its compatibility."""
