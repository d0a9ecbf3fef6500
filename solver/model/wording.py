"""Format counts, lists, times and other short phrases for people to read."""

from collections.abc import Mapping, Sequence

_CHOICE_LABELS = {
    "auto": "Automatic",
    "am": "Morning",
    "pm": "Afternoon",
    "day": "Morning and afternoon",
    "metres": "Meters",
    "kilometres": "Kilometers",
    "euclidean": "Straight line",
    "manhattan": "Along a grid",
    "fleet": "Fleet search",
}
_SECONDS_PER_DAY = 24 * 60 * 60


def choice_label(value: str) -> str:
    """Return the words to show for one of a setting's choices, such as "Morning" for "am".

    The label is capitalized. Lowercase it for use inside a sentence.
    """
    return _CHOICE_LABELS.get(value, value.capitalize())


def counted(count: int, singular: str, plural: str = "") -> str:
    """Return a number with its noun, such as "1 bus" or "1,200 trips".

    `plural` is needed only where adding an "s" would be wrong.
    """
    if count == 1:
        return f"{count:,} {singular}"
    return f"{count:,} {plural or singular + 's'}"


def listed(names: Sequence[str], most: int = 5, word: str = "and") -> str:
    """Join names as in "A, B and C". Any beyond the first `most` become "and 4 more"."""
    shown = list(names[:most])
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    parts = [", ".join(shown[:-1]), *shown[-1:]]
    return f" {word} ".join(part for part in parts if part)


def exact_clock(seconds: float) -> str:
    """Format seconds after midnight as HH:MM:SS, for files.

    A time outside the day keeps counting, as in -00:10:00 or 25:00:00.
    """
    whole_seconds = round(seconds)
    sign = "-" if whole_seconds < 0 else ""
    minutes, second = divmod(abs(whole_seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{sign}{hour:02}:{minute:02}:{second:02}"


def clock(seconds: float, twelve_hour: bool = False) -> str:
    """Format seconds after midnight as "15:05", or with `twelve_hour` as "3:05 PM".

    It rounds down to the minute, so that a student who comes at that time never misses the bus.
    A time on another day has a suffix such as "(+1 d)".
    """
    days, minutes = divmod(round(seconds) // 60, 24 * 60)
    hour, minute = divmod(minutes, 60)
    text = _twelve_hour_time(hour, f"{minute:02}") if twelve_hour else f"{hour:02}:{minute:02}"
    return _with_day_offset(text, days)


def clock_with_seconds(seconds: float) -> str:
    """Format seconds after midnight as "3:36:42 PM", or as "3:36 PM" on a whole minute."""
    days, seconds_in_day = divmod(round(seconds), _SECONDS_PER_DAY)
    minutes, second = divmod(seconds_in_day, 60)
    hour, minute = divmod(minutes, 60)
    after_hour = f"{minute:02}:{second:02}" if second else f"{minute:02}"
    return _with_day_offset(_twelve_hour_time(hour, after_hour), days)


def _twelve_hour_time(hour: int, after_hour: str) -> str:
    """Write an hour from 0 to 23 and its minutes, such as 15 and "05", as "3:05 PM"."""
    return f"{(hour - 1) % 12 + 1}:{after_hour} {'AM' if hour < 12 else 'PM'}"


def _with_day_offset(time: str, days: int) -> str:
    """Add a suffix such as "(+1 d)" to a clock time that falls on another day."""
    return f"{time} ({days:+} d)" if days else time


def duration_text(seconds: float) -> str:
    """Write a length of time to the second, such as "45 minutes" or "2 minutes 5 seconds"."""
    whole_seconds = round(seconds)
    sign = "-" if whole_seconds < 0 else ""
    minutes, second = divmod(abs(whole_seconds), 60)
    if not minutes:
        return sign + counted(second, "second")
    if not second:
        return sign + counted(minutes, "minute")
    return f"{sign}{counted(minutes, 'minute')} {counted(second, 'second')}"


def delay_text(seconds: float) -> str:
    """Write a delay in whole minutes, or in seconds if it is under a minute. It is never "0"."""
    whole_seconds = max(1, round(seconds))
    if whole_seconds < 60:
        return counted(whole_seconds, "second")
    return counted(round(seconds / 60), "minute")


def minutes_text(minutes: float) -> str:
    """Write a setting in minutes, which may have a fraction, as "1 minute" or "2.5 minutes"."""
    return "1 minute" if minutes == 1 else f"{minutes:g} minutes"


def is_bound_worth_showing(buses: int, bound: int) -> bool:
    """Return whether to show `bound`, a proven minimum of buses, beside a plan's `buses`.

    A bound far below the plan would suggest waste that may not be there.
    """
    return bound == buses or (bound > 1 and buses - bound <= max(1, buses / 10))


def per_period_text(periods: Sequence[str]) -> str:
    """Return "per morning", "per afternoon" or "per day", for a plan with these periods.

    It completes labels such as "Miles per day".
    """
    return {"am": "per morning", "pm": "per afternoon"}.get("".join(periods), "per day")


def bound_label(buses: int, bound: int) -> str:
    """Return the caption for `bound`, the number of buses that no plan can go below.

    The caption differs if the plan's own count, `buses`, equals it.
    """
    return "The fewest possible" if buses == bound else "No plan can use fewer"


def bound_sentence(buses: int, bound: int) -> str:
    """Say how a plan's bus count compares with `bound`, the count that no plan can go below."""
    plan_uses = f"This plan uses {counted(buses, 'bus', 'buses')}"
    if buses == bound:
        return f"{plan_uses}, the fewest possible under these rules."
    return f"{plan_uses}. No plan under these rules can use fewer than {bound:,}."


def shortened(name: str, letters: int) -> str:
    """Cut a name to at most this many letters, with an ellipsis.

    Return "" if it must be cut to four or fewer, since too little would be left to read.
    """
    if len(name) <= letters:
        return name
    return name[: letters - 1].rstrip() + "…" if letters > 4 else ""


def short_dollars(amount: float) -> str:
    """Format a rounded sum of money, such as "$1.84M" or "$71,500"."""
    return f"${amount / 1e6:,.2f}M" if amount >= 1e6 else f"${round(amount, -2):,.0f}"


def bus_allowance_sentence(buses: int) -> str:
    """Say that the search was given this many buses, and so did not try to use fewer."""
    return (
        f"The plan was allowed {counted(buses, 'bus', 'buses')}, so the solver did not try to "
        "use fewer."
    )


def riders_text(am: int, pm: int) -> str:
    """Return "12 students", or "12 students in the morning and 9 in the afternoon"."""
    students = counted(am, "student")
    return students if am == pm else f"{students} in the morning and {pm:,} in the afternoon"


def table_from_columns(columns: Mapping[str, Sequence[str]]) -> list[list[str]]:
    """Turn columns of cells, by heading, into rows with the headings first. Drop empty columns."""
    headed_columns = [[heading, *cells] for heading, cells in columns.items() if cells]
    return [list(row) for row in zip(*headed_columns, strict=True)]
