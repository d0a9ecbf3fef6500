"""What leaves the office: the board's slides and report, and the sheets for drivers and schools."""
