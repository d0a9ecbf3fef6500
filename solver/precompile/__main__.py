"""With arguments, a helper that `precompiling` has started. Without, it compiles everything."""

import sys

from solver.precompile import GROUPS, help_out, precompiling, wait_for_kernels
from solver.runtime.memory import collect_seldom
from solver.runtime.progress import Progress

collect_seldom()
if len(sys.argv) > 1:
    help_out(int(sys.argv[1]), sys.argv[2:])
else:
    with precompiling(list(GROUPS)):
        wait_for_kernels(list(GROUPS), Progress())
