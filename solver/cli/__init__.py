"""The commands that need no browser. `app.py` adds the dashboard's."""

from solver.cli.bound import bound_command
from solver.cli.commands import check_command, generate_command, solve_command
from solver.cli.sweep import sweep_command

COMMANDS = solve_command, check_command, bound_command, sweep_command, generate_command
