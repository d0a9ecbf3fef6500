"""Follow the headings that a printout puts above each run's stops, such as "Run 12 - Bus 41"."""

import re

LABELED_VALUE = re.compile(
    r"\b(bus|vehicle|run|trip|route)\b(?: ?(?:#|no\b\.?|number\b|id\b|name\b))?"
    r"(?:[\s:#=|]*([\w./-]*\d(?:[\w./-]*\w)?)|\s*[:#][\s|]*([^\s|,;]+))",
    re.IGNORECASE,
)
"""A label and its value. The value has a digit unless a colon precedes it, unlike "Bus Routes"."""
DAYS = re.compile(r"\bdays?\s*:[\s|]*([^|;()]+?)\s*(?:$|[|;()]| - |\w+:)", re.IGNORECASE)
PERIOD_WORDS = {
    "am": re.compile(r"(?i)(?<![a-z])(a\.?m|morning|inbound|to school|pick.?ups?)(?![a-z])"),
    "pm": re.compile(r"(?i)(?<![a-z])(p\.?m|afternoon|outbound|from school|drop.?offs?)(?![a-z])"),
}
CLOCK_TIME = re.compile(r"(?i)\d\d?:\d\d(:\d\d)?( ?[ap]\.?m\b\.?)?")
FIELD_BY_LABEL = {"vehicle": "bus", "trip": "run"}
MOST_TITLES = 4
"""How many of the latest headings are searched for a school's name."""


def period_named_in(text: str) -> str:
    """Return "am" or "pm" if a text names only that half of the day, and otherwise ""."""
    words = CLOCK_TIME.sub("", text)
    periods = [period for period, pattern in PERIOD_WORDS.items() if pattern.search(words)]
    return periods[0] if len(periods) == 1 else ""


def labeled_values(text: str) -> dict[str, str]:
    """Return the bus, run, route and days that a heading gives, by field."""
    values: dict[str, str] = {}
    for label, number, name in LABELED_VALUE.findall(text):
        values.setdefault(FIELD_BY_LABEL.get(label.lower(), label.lower()), number or name)
    if days := DAYS.search(text):
        values["day"] = days[1]
    return values


class RunHeadings:
    """What the headings read so far say about the rows that follow them.

    A heading above a run's own, such as a school's name or a bus, holds until another replaces it.
    """

    def __init__(self) -> None:
        self.count = 0
        """How many runs have had a heading of their own."""
        self._section: list[str] = []
        self._run: list[str] = []
        self._has_stops = False
        self.values: dict[str, str] = {}
        """The text for each field that the headings give."""
        self.titles: tuple[str, ...] = ()
        """The headings in force, the nearest first."""

    def add(self, text: str) -> None:
        """Take note of the next heading."""
        values = labeled_values(text)
        if self._has_stops and values.keys() & {"bus", "run", "route"}:
            self.count += 1
            self._run, self._has_stops = [], False
        is_of_run = values.keys() & {"run", "route"} or (self._run and not self._has_stops)
        lines = self._run if is_of_run else self._section
        if text in lines:
            lines.remove(text)
        lines.append(text)
        self.values = {}
        for line in *self._section, *self._run:
            self.values |= labeled_values(line)
        self.titles = (*reversed(self._run), *reversed(self._section[-MOST_TITLES:]))

    def note_stop(self) -> None:
        """Take note that a row of the run has come, so that its heading is complete."""
        self._has_stops = True
