"""The commands that need no browser, each in its own module. `app.py` adds `serve`.

A command imports the solver only when it runs, so that `--help` answers at once.
"""

from solver.cli.bound import bound_command
from solver.cli.check import check_command
from solver.cli.cover import cover_command
from solver.cli.generate import generate_command
from solver.cli.importing import import_command
from solver.cli.improving import improve_command
from solver.cli.inspect import inspect_command
from solver.cli.report import report_command
from solver.cli.sidewalks import sidewalks_command
from solver.cli.solve import solve_command
from solver.cli.sweep import sweep_command
from solver.cli.trade_off import trade_off_command
from solver.cli.ways_to_save import ways_to_save_command

COMMANDS = (
    inspect_command,
    solve_command,
    import_command,
    improve_command,
    cover_command,
    check_command,
    sidewalks_command,
    bound_command,
    sweep_command,
    trade_off_command,
    ways_to_save_command,
    report_command,
    generate_command,
)
