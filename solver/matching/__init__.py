"""Stage 1: build each school's trips by repeated minimum-cost matching (the paper's MCM)."""
