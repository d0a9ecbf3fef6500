"""A helper process, which `precompiling` starts."""

import sys

from solver.precompile import help_out
from solver.runtime.memory import collect_seldom

collect_seldom()
help_out(int(sys.argv[1]), sys.argv[2:])
