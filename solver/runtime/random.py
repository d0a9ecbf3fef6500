"""Random numbers for kernels, which cannot use a NumPy generator."""

import numpy as np

from solver.model.arrays import Array
from solver.runtime.kernel import kernel


def random_state(rng: np.random.Generator) -> Array:
    """Make the one-integer state from which compiled code draws random numbers, seeded by `rng`."""
    return rng.integers(0, 2**63, size=1, dtype=np.uint64)


@kernel
def uniform(state: Array) -> float:
    """Draw a random number in [0, 1) by SplitMix64, and advance the state."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    top_53_bits = (bits ^ (bits >> np.uint64(31))) >> np.uint64(11)
    return float(np.int64(top_53_bits)) * 2.0**-53


@kernel
def random_below(state: Array, count: int) -> int:
    """Draw a random whole number from 0 to `count` - 1, and advance the state."""
    return int(uniform(state) * count)
