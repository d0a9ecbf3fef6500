"""A helper process, which `precompiling` starts."""

import sys

from solver.precompile import help_out

help_out(int(sys.argv[1]), sys.argv[2:])
