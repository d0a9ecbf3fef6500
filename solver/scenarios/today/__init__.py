"""Match a routing system's export to a district: its schools, runs, stops and children."""
