"""Stage 2: move stops between trips by simulated annealing with tabu (the paper's PI)."""
