"""Compile every kernel into the cache.

With arguments, this is instead a helper process that `precompiling` has started. The arguments are
the helper's number and the activities whose kernels it should compile.
"""

import sys

from solver.precompile import GROUPS, precompiling, run_helper, wait_for_kernels
from solver.runtime.memory import collect_seldom
from solver.runtime.progress import Progress

collect_seldom()
if len(sys.argv) > 1:
    run_helper(int(sys.argv[1]), sys.argv[2:])
else:
    with precompiling(list(GROUPS)):
        wait_for_kernels(list(GROUPS), Progress())
