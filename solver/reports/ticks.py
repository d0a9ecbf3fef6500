"""Choose where to mark a time axis, on screen and on paper."""

import math

TICK_MINUTES = 5, 10, 15, 30, 60, 120, 240


def clock_ticks(start: float, end: float, most: int) -> list[float]:
    """Return evenly spaced round times at which to mark a time axis from `start` to `end`.

    `most` is the largest number of gaps between marks that the axis may have. All times are in
    seconds after midnight.
    """
    step_seconds = _round_step_seconds((end - start) / most)
    first_tick = math.ceil(start / step_seconds) * step_seconds
    return [float(tick) for tick in range(first_tick, int(end) + 1, step_seconds)]


def _round_step_seconds(min_seconds: float) -> int:
    """Round the gap between a time axis's marks up to a tidy one, such as 5, 15 or 60 minutes."""
    for minutes in TICK_MINUTES:
        if 60 * minutes >= min_seconds:
            return 60 * minutes
    return 3600 * math.ceil(min_seconds / 3600)
