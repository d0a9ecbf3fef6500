"""Read what a row says of its school: the bells, the windows and the limits, in their units."""

import re
from collections.abc import Callable
from functools import cache, partial

from solver.io.reading import values
from solver.io.reading.account import Account, key_of
from solver.io.reading.bells import SHORTEST_DAY, WEEK, days_in, is_range, times_by_day
from solver.io.reading.fields import FIELDS, SCHOOL_FIELDS, TIME_FIELDS
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import HOUR, quoted
from solver.io.reading.vocabulary import english, mentions
from solver.model.fleet import RATED_RIDERS_PER_SEAT

Reader = Callable[[str], dict[str, float]]

USUAL_BELLS = {"start_time": (6 * HOUR, 13.75 * HOUR), "end_time": (10.5 * HOUR, 19 * HOUR)}
CLOCKS = {
    "clock": "clock times, so that 730 and 7.30 are 7:30",
    "minutes": "minutes after midnight",
    "seconds": "seconds after midnight",
    "hours": "hours, so that 7.5 is 7:30",
}
SECONDS = {"seconds": 1, "minutes": 60, "hours": HOUR}
SPANS = {
    "max_ride_minutes": (1, 1440),
    "stop_ride_minutes": (1, 1440),
    "earlier_minutes": (0, 180),
    "later_minutes": (0, 180),
}
LONGEST_USUAL_RIDE, SHORTEST_USUAL_RIDE = 240, 4


def school_readers(sheet: Sheet, account: Account) -> dict[str, Reader]:
    """For each of a school's fields that the sheet has, what gives its values from a cell."""
    columns = sheet.columns
    clock = _Clock(sheet, account)
    readers: dict[str, Reader] = {
        name: cache(partial(clock.read, name)) for name in TIME_FIELDS if name in columns
    }
    for name in SPANS:
        if name in columns and name in SCHOOL_FIELDS:
            readers[name] = span_reader(sheet, name, account)
    if "riders_per_seat" in columns:
        readers["riders_per_seat"] = cache(riders_per_seat)
    return readers


def span_reader(sheet: Sheet, name: str, account: Account) -> Reader:
    """For a field that holds a length of time, what gives it in minutes."""
    unit = sheet.units[sheet.columns[name]] = _duration_unit(sheet, name, account)
    return cache(partial(_duration, name, unit))


def riders_per_seat(text: str) -> dict[str, float]:
    riders = values.number(text, "number of riders to a seat")
    if not 1 <= riders <= RATED_RIDERS_PER_SEAT:
        raise ValueError(f"the riders to a seat, {quoted(text)}, are not from 1 to 3")
    return {"riders_per_seat": riders}


def settle_own_limits(sheet: Sheet, account: Account, *, has_schools: bool) -> None:
    """A ride limit beside a stop is its own, unless the table gives each school just one."""
    if "max_ride_minutes" not in sheet.columns:
        return
    column, schools = sheet.columns["max_ride_minutes"], sheet.columns_of("school", "school_name")
    bells = sheet.columns_of(*TIME_FIELDS)
    timed = [cells for _, cells in sheet.rows if any(cells[own] for own in bells)]
    limits = {(*(cells[own] for own in schools), cells[column]) for cells in timed}
    if has_schools or len(limits) > len({own[:-1] for own in limits}):
        sheet.take(column, "stop_ride_minutes")
        account.note("assumed", f"{sheet.name}: {sheet.label(column)} holds for that row alone.")


def keep_one_day(sheet: Sheet, account: Account) -> None:
    """Where a school has a row for each day and their bells differ, keep those of one day."""
    if "day" not in sheet.columns:
        return
    day, schools, times = (
        sheet.columns["day"],
        sheet.columns_of("id", "name"),
        sheet.columns_of(*TIME_FIELDS),
    )
    names = [tuple(cells[column] for column in schools) for _, cells in sheet.rows]
    bells = [tuple(cells[column] for column in times) for _, cells in sheet.rows]
    if len(set(zip(names, bells, strict=True))) > len(set(names)):
        days = [days_in(text) for text in sheet.cells(day)]
        if any(days):
            wanted = _day(sheet, account)
        else:  # kinds of day, such as "Early release"
            days = [[key_of(text)] * bool(text) for text in sheet.cells(day)]
            kinds = {key_of(text): text for text in sheet.tally(day)}
            usual = next(
                (
                    key
                    for key, own in kinds.items()
                    if mentions(own, "regular normal full standard")
                ),
                None,
            )
            text = f"{sheet.name} has bells for several kinds of day. Which is planned?"
            wanted = account.ask(sheet.table, "day", text, kinds, usual) or min(kinds)
        special = {name for name, own in zip(names, days, strict=True) if wanted in own}
        rows = zip(sheet.rows, names, days, strict=True)
        sheet.keep_rows(
            [row for row, name, own in rows if wanted in own or not (own or name in special)]
        )


def _day(sheet: Sheet, account: Account) -> str:
    text = f"{sheet.name}: the bells differ from day to day, and a plan is for one. Which day?"
    return account.ask(sheet.table, "day", text, WEEK, None) or "mon"


def _unit_in(text: str) -> str | None:
    for unit, pattern in (
        ("seconds", r"s|secs?|seconds?|segundos|secondes|sekunden"),
        ("minutes", r"mins?|minutes?|minutos|minuten"),
        ("hours", r"h|hrs?|hours?|horas|heures|stunden|std"),
    ):
        if any(re.fullmatch(pattern, word) for word in english(text.replace("'s", ""))):
            return unit
    return None


def _duration_unit(sheet: Sheet, name: str, account: Account) -> str:
    column, heading = sheet.columns[name], sheet.headings[sheet.columns[name]]
    if stated := _unit_in(heading):
        return stated
    bare = [own for own in sheet.tally(column) if re.fullmatch(r"\d{1,9}([.,]\d+)?", own)]
    numbers = [float(own.replace(",", ".")) for own in bare]
    if not numbers:
        return "minutes"
    guess = "seconds" if min(numbers) > LONGEST_USUAL_RIDE else "minutes"
    guess = (
        "hours" if name.endswith("ride_minutes") and max(numbers) <= SHORTEST_USUAL_RIDE else guess
    )
    is_sure = guess == "minutes" and max(numbers) <= LONGEST_USUAL_RIDE
    text = f"{sheet.name}: {sheet.label(column)} names no unit."
    options = {unit: unit for unit in SECONDS}
    key = key_of("unit", heading)
    return account.ask(sheet.table, key, text, options, guess, is_sure=is_sure) or guess


def _duration(name: str, unit: str, text: str) -> dict[str, float]:
    what, (least, most) = FIELDS[name].lower(), SPANS[name]
    plain = text[:100].lower()
    if clock := re.fullmatch(r"(\d\d?) ?[:h] ?(\d\d)(?::(\d\d))?(?: ?min)?", plain):
        minutes = 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
    else:
        number, suffix = re.findall(r"(?s)^(.*?)\s*([a-z]*)\.?$", plain)[0]
        stated = "minutes" if suffix == "m" else _unit_in(suffix)
        minutes = values.number(number if stated else text, what) * SECONDS[stated or unit] / 60
    if not least <= minutes <= most:
        raise ValueError(f"the {what} {quoted(text)} is not from {least} to {most:,} minutes")
    return {name: minutes}


class _Clock:
    """Reads one sheet's times, all in the one way that makes sense of them together."""

    def __init__(self, sheet: Sheet, account: Account) -> None:
        self._sheet, self._account, self._fields = sheet, account, sheet.columns
        texts = [
            (name, text)
            for name, column in self._fields.items()
            if name in TIME_FIELDS
            for text in sheet.tally(column)
        ]
        self._points_are_minutes = values.points_are_minutes(text for _, text in texts)
        self._unit = "clock"
        if texts and all(re.fullmatch(r"[1-9]\d{0,4}([.,]\d+)?|0\d+", text) for _, text in texts):
            self._unit = self._likeliest_unit(texts)
        for column in sheet.columns_of(*TIME_FIELDS) if self._unit != "clock" else ():
            sheet.units[column] = CLOCKS[self._unit].partition(",")[0]

    def _likeliest_unit(self, texts: list[tuple[str, str]]) -> str:
        def fits(unit: str) -> bool:
            try:
                times = [(name, self._seconds(name, text, unit)) for name, text in texts]
            except ValueError:
                return False
            spans = (USUAL_BELLS.get(name, (4 * HOUR, 22 * HOUR)) for name, _ in times)
            return all(
                low <= own <= high for (_, own), (low, high) in zip(times, spans, strict=True)
            )

        sheet = self._sheet
        stated = {_unit_in(sheet.headings[column]) for column in sheet.columns_of(*TIME_FIELDS)}
        fitting = [unit for unit in CLOCKS if fits(unit)] or ["clock"]
        guess = next((unit for unit in fitting if unit in stated - {"hours"}), fitting[0])
        quarters = {text.replace(",", ".").partition(".")[2].rstrip("0") for _, text in texts}
        is_sure = guess in stated or (
            guess == "clock" and not ("25" in quarters and quarters <= {"", "25", "5"})
        )
        text = f"{sheet.name}: its times are bare numbers, such as {quoted(texts[0][1])}."
        return (
            self._account.ask(sheet.table, "times", text, CLOCKS, guess, is_sure=is_sure) or guess
        )

    def _seconds(self, name: str, text: str, unit: str) -> float:
        what, is_late = TIME_FIELDS[name].lower(), name.startswith(("end", "pm"))
        if unit == "clock":
            return values.time_of_day(
                text, what, afternoon=is_late, points_are_minutes=self._points_are_minutes
            )
        seconds = round(values.number(text, what) * SECONDS[unit] / 60) * 60
        if not HOUR <= seconds < 24 * HOUR:
            raise ValueError(f"the {what} {quoted(text)} is no time of day, in {unit}")
        return seconds + 12 * HOUR * (unit == "hours" and is_late and seconds < 7 * HOUR)

    def read(self, name: str, text: str) -> dict[str, float]:
        refusal = ValueError(f"{quoted(text)} is not two bells; write it as 7:30 AM - 2:15 PM")
        if name != "hours":
            try:
                return {name: self._seconds(name, text, self._unit)}
            except ValueError as error:
                refusal = error
        by_day = times_by_day(text)
        differs = len(set(by_day.values())) > 1
        times = by_day.get(
            _day(self._sheet, self._account) if differs else next(iter(by_day), ""), ()
        )
        if len(times) == 1 and name != "hours" and times[0] != text:
            return {name: self._seconds(name, times[0], "clock")}
        if len(times) < 2 or not is_range(text) or name not in ("hours", "start_time", "end_time"):
            raise refusal
        return self._range(name, times[0], times[-1])

    def _range(self, name: str, opening: str, closing: str) -> dict[str, float]:
        first = self._seconds("end_time" if name == "end_time" else "start_time", opening, "clock")
        last = self._seconds("end_time", closing, "clock")
        if name != "hours" and 0 <= last - first < SHORTEST_DAY:
            period = "am" if name == "start_time" else "pm"
            return {f"{period}_earliest": first, f"{period}_latest": last}
        bells = {"start_time": first, "end_time": last}
        return {
            own: bells[own]
            for own in bells
            if own == name or (own not in self._fields and name != "end_time")
        }
