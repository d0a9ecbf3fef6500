"""Background work. Each kind of job is a type, and one worker does them all.

A job imports the solver only when it runs, so that the server starts without it.
"""
