"""Where to mark a time axis, on screen and on paper."""

import math

TICK_MINUTES = 5, 10, 15, 30, 60, 120, 240


def clock_ticks(start: float, end: float, most: int) -> list[float]:
    """At most `most` round times between two moments."""
    wanted = (end - start) / most
    step = next((60 * m for m in TICK_MINUTES if 60 * m >= wanted), 3600 * math.ceil(wanted / 3600))
    return [float(tick) for tick in range(math.ceil(start / step) * step, int(end) + 1, step)]
