"""Background work. Each kind of job is a class, and one worker function runs them all.

A job imports the solver only when it runs, so that the server can start without it.
"""
