"""Documents that leave the office, for the school board, drivers, schools and families."""
