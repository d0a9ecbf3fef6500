"""Counts, lists and clock times as people read them."""

from collections.abc import Sequence


def counted(count: int, singular: str, plural: str = "") -> str:
    """A number with its noun, as in "1 bus" or "1,200 trips"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """Join names with commas and "and", counting those beyond `most`."""
    shown = list(names[:most])
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def exact_clock(seconds: float) -> str:
    """HH:MM:SS. A time outside the day keeps counting: -00:10:00, 25:00:00."""
    whole = round(seconds)
    minutes, second = divmod(abs(whole), 60)
    return f"{'-' if whole < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"


def clock(seconds: float, twelve_hour: bool = False) -> str:
    """The time of day, cut to the minute so that nobody reaches a stop after the bus."""
    days, minutes = divmod(round(seconds) // 60, 24 * 60)
    hour, minute = divmod(minutes, 60)
    text = f"{hour:02}:{minute:02}"
    if twelve_hour:
        text = f"{(hour - 1) % 12 + 1}:{minute:02} {'AM' if hour < 12 else 'PM'}"
    return f"{text} ({days:+} d)" if days else text


def is_close(buses: int, bound: int) -> bool:
    """A bound far below a plan would suggest waste that need not be there."""
    return bound == buses or (bound > 1 and buses - bound <= max(1, buses / 10))


def span_of(periods: Sequence[str]) -> str:
    """What a plan's miles and hours are for, as in "Miles a day"."""
    return {"am": "a morning", "pm": "an afternoon"}.get("".join(periods), "a day")


def bound_label(buses: int, bound: int) -> str:
    return "The fewest possible" if buses == bound else "Lower bound"


def bound_sentence(buses: int, bound: int) -> str:
    if buses == bound:
        return f"{counted(buses, 'bus', 'buses')}, the fewest possible under these rules."
    return (
        f"{counted(buses, 'bus', 'buses')}; no plan under these rules can use fewer than {bound:,}."
    )


def shortened(name: str, letters: int) -> str:
    """A name cut to fit, or nothing where too little of it would be left."""
    if len(name) <= letters:
        return name
    return name[: letters - 1].rstrip() + "…" if letters > 4 else ""


def short_dollars(amount: float) -> str:
    """Such as "$1.84M" or "$71,500"."""
    return f"${amount / 1e6:,.2f}M" if amount >= 1e6 else f"${round(amount, -2):,.0f}"


def no_fewer_sought(buses: int) -> str:
    return f"The plan was allowed {counted(buses, 'bus', 'buses')}, and no fewer were sought."


def riders_text(am: int, pm: int) -> str:
    """Such as "12 students", or "12 students in the morning and 9 in the afternoon"."""
    differs = f" in the morning and {pm:,} in the afternoon" * (am != pm)
    return counted(am, "student") + differs
