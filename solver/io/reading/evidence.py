"""Recognize a column with an unknown heading by its values, and doubt those that stay unread."""

import re

from solver.io.reading import values
from solver.io.reading.account import Account, key_of, rows_text
from solver.io.reading.bells import holds_time, times_by_day
from solver.io.reading.conditions import MOST_KINDS
from solver.io.reading.fields import COUNT_FIELDS, FIELDS, PLACE_FIELDS
from solver.io.reading.headings import HARMLESS, TRANSPORT, period_of, speaks_of_riding
from solver.io.reading.running_totals import counts_in
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.verdicts import direction_verdict, telling_words, worded_verdict
from solver.io.reading.vocabulary import english, mentions

UNREAD = "unread"
BELL_WORDS = {
    "start_time": "start starts begin begins entry arrival arrive arrives in dropoff ankunft "
    "llegada chegada arrivee",
    "end_time": "end ends finish dismissal exit departure depart departs leave leaves out pickup "
    "abfahrt partida",
}
ODD_DAYS = "early late half minimum delayed delay wed wednesday mon monday fri friday lunch office"
TRAVEL = {"bus", "walk", "car", "bike", "ride", "rides", "rider", "riding", "am", "pm", "withdrawn"}
"""Values with these words speak of riding under any heading. "Active" and "None" do not."""
UNRELATED = "aide monitor escort assistant shelter turnaround bench sign lighting medicaid"
NOT_RIDING = re.compile(
    r"\b(walk|withdrawn|moved|inactive|cancell?ed|discontinued|closed|no longer|not rid\w+"
    r"|no (am|pm|bus|transport)|(am|pm) only|only (am|pm)|car rider|parent (pickup|drives))\b"
)


def _propose(
    sheet: Sheet,
    column: int,
    names: list[str],
    why: str,
    account: Account,
    *,
    guess: str,
    is_sure: bool = False,
) -> None:
    """Ask which of these fields a column is, if any, and read it so."""
    names = [name for name in names if name not in sheet.barred]
    options = {
        UNREAD: "it is not read",
        **{name: f"it is read as “{FIELDS[name]}”" for name in names},
    }
    key, text = (
        key_of("column", sheet.headings[column]),
        f"{sheet.name}: {sheet.label(column)} {why}.",
    )
    if names:
        guess = guess if guess in options else UNREAD
        answer = account.ask(sheet.table, key, text, options, guess, is_sure=is_sure)
        sheet.fields.pop(column, None)
        sheet.chosen.add(column)
        if answer in names:
            sheet.take(column, answer)


def _is_harmless(sheet: Sheet, column: int) -> bool:
    return mentions(sheet.headings[column], HARMLESS)


def find_schools(sheet: Sheet, names: SchoolNames, account: Account) -> None:
    """A column that names each row's school, or else a column of counts for each school."""
    if sheet.columns_of("school", "school_name") or not names:
        return
    free = [
        *sheet.unread(),
        *(c for c in sheet.columns_of("more_students") if c not in sheet.chosen),
    ]
    counts = [
        column
        for column in free
        if sheet.kind == "stops"
        and names.named(sheet.headings[column])
        and sheet.share(column, values.is_small_count) > 0.5
    ]
    for column in counts:
        why = "counts the students of a school"
        _propose(
            sheet, column, ["school_students"], why, account, guess="school_students", is_sure=True
        )
    shares = {
        own: sheet.share(own, names.named)
        for own in sheet.unread()
        if _could_name_schools(sheet, own)
    }
    best = max(shares, key=shares.__getitem__, default=None)
    if not counts and best is not None and shares[best] > (0 if len(names) == 1 else 0.25):
        is_sure = shares[best] == 1 and not sheet.share(best, str.isdigit)
        _propose(sheet, best, ["school"], "names schools", account, guess="school", is_sure=is_sure)


def _could_name_schools(sheet: Sheet, column: int) -> bool:
    tally = sheet.tally(column)
    is_small = all(len(text) < 3 and text.isdigit() for text in tally)
    return (
        column not in sheet.meanings and not is_small and len(tally) < max(3, 0.8 * tally.total())
    )


def find_name(sheet: Sheet, account: Account) -> None:
    """A table of schools with no heading for their names has them in its first column of words."""
    for column in [] if sheet.columns_of("id", "name") else sheet.unknown():
        is_words = sheet.share(column, re.compile(r"\D{2}").match) > 0.8
        if is_words and len(sheet.tally(column)) == len(sheet.rows):
            _propose(sheet, column, ["name"], "may name the schools", account, guess="name")
            return


def _first_time(text: str) -> float:
    times = next(iter(times_by_day(text).values()), (text,))
    try:
        return values.time_of_day(times[0], "time", afternoon=False)
    except ValueError:
        return 0


def _holds_times(sheet: Sheet, column: int) -> bool:
    def is_bare(text: str) -> bool:
        return bool(re.fullmatch(r"0[.,]\d{3,}|([012]?\d)[.,]?[0-5][05]", text))

    is_named = mentions(sheet.headings[column], " ".join([*BELL_WORDS.values(), "time bell"]))
    return sheet.share(column, holds_time) > 0.5 or (
        is_named and sheet.share(column, is_bare) > 0.5
    )


def find_bells(sheet: Sheet, lacking: set[str], account: Account) -> None:
    """Take the one unread column of times that could be a missing bell, and doubt the others."""
    timed: dict[str, list[int]] = {}
    for column in sheet.unknown():
        is_own = sheet.kind == "schools" or _is_same_for_a_school(sheet, column)
        if (
            is_own
            and not mentions(sheet.headings[column], "updated created modified")
            and _holds_times(sheet, column)
        ):
            is_early = sheet.share(column, lambda text: 4 <= _first_time(text) / values.HOUR < 11)
            timed.setdefault("start_time" if is_early > 0.5 else "end_time", []).append(column)
    for name, columns in timed.items():
        usual = [own for own in columns if not mentions(sheet.headings[own], ODD_DAYS)]
        for column in columns if sheet.kind == "schools" or name in lacking else ():
            is_taken = name in lacking and usual == [column]
            is_sure = mentions(
                sheet.headings[column], BELL_WORDS[name] if is_taken else "office lunch"
            )
            why = "holds times" + ", and no other column gives that bell" * (name in lacking)
            _propose(
                sheet,
                column,
                [name],
                why,
                account,
                guess=name if is_taken else UNREAD,
                is_sure=is_sure,
            )


def _is_same_for_a_school(sheet: Sheet, column: int) -> bool:
    schools = sheet.columns_of("school", "school_name")[:1]
    pairs = {
        (*(cells[own] for own in schools), cells[column])
        for _, cells in sheet.rows
        if cells[column]
    }
    return len(pairs) == len({pair[:-1] for pair in pairs})


def find_conditions(sheet: Sheet, account: Account) -> None:
    """Columns that say who rides or when, and those that speak of wheelchairs."""
    for column in [c for c in sheet.columns_of("period") if c not in sheet.chosen | sheet.added]:
        if sheet.share(column, lambda text: direction_verdict(text) or len(text) == 1) < 0.5 or set(
            sheet.tally(column)
        ) & {"N", "S", "E", "W"}:
            del sheet.fields[column], sheet.meanings[column]
    for column in [c for c in sheet.columns_of("rides") if c not in sheet.chosen]:
        if mentions(sheet.headings[column], "notes") or len(
            sheet.tally(column)
        ) > MOST_KINDS > 100 * sheet.share(column, _is_known):
            del sheet.fields[column], sheet.meanings[column]
    for column in [*sheet.unknown(), *sheet.columns_of("period")]:
        if column not in sheet.chosen | sheet.added:
            _find_period(sheet, column, account)
    for column in sheet.unknown():
        _find_riders(sheet, column, account)


def _is_known(text: str) -> bool:
    return bool(worded_verdict(text) or re.search(r"\d", text))


def _find_period(sheet: Sheet, column: int, account: Account) -> None:
    is_headed = column in sheet.fields
    if not is_headed and sheet.share(column, direction_verdict) < 0.9:
        return
    verdicts = {
        text: own.verdict for text in sheet.tally(column) if (own := direction_verdict(text))
    }
    if not {"am", "pm"} & set(verdicts.values()) or (
        not is_headed and len(set(verdicts.values())) < 2
    ):
        return
    places = sheet.columns_of(*PLACE_FIELDS, "school", "school_name", "student")
    periods = {
        (*(cells[own] for own in places), verdicts.get(cells[column])) for _, cells in sheet.rows
    }
    is_paired = len({own[:-1] for own in periods}) < len(periods)
    why = "tells mornings from afternoons"
    if not is_paired and (
        mentions(sheet.headings[column], "shift") or _is_same_for_a_school(sheet, column)
    ):
        why = "may be when the students attend, or the one period in which they ride"
        _propose(sheet, column, ["period"], why, account, guess=UNREAD)
    elif not is_headed and (is_paired or sheet.share(column, holds_time) < 0.5):
        _propose(sheet, column, ["period"], why, account, guess="period", is_sure=is_paired)


def _find_riders(sheet: Sheet, column: int, account: Account) -> None:
    heading, tally = sheet.headings[column], sheet.tally(column)
    is_of_buses = mentions(heading, "bus route")
    if _is_harmless(sheet, column) and not (
        is_of_buses or mentions(heading, "notes code transport walk")
    ):
        return
    texts = list(tally)[:5000]
    worded = {text: own for text in texts if (own := worded_verdict(text))}
    verdicts = {own.verdict for own in worded.values()}
    is_ticked = all(values.yes_or_no(text) is not None for text in texts) and not all(
        map(str.isdigit, texts)
    )
    is_worded = sheet.share(column, _is_known if is_of_buses else worded_verdict) >= 0.8
    is_telling = (is_worded and verdicts - {"both"}) and ("both" in verdicts or is_of_buses)
    is_of_travel = any(
        own.is_sure and TRAVEL.intersection(telling_words(text)) for text, own in worded.items()
    )
    is_headed, is_unrelated = speaks_of_riding(heading), mentions(heading, UNRELATED)
    rides = f"{period}_rides" if (period := period_of(heading)) else "rides"
    is_varied = len(tally) > 1 or tally.total() < len(sheet.rows)
    may_matter = sheet.kind == "roster" or is_of_buses or mentions(heading, TRANSPORT)
    if not (is_unrelated or mentions(heading, "notes")) and (
        is_headed if is_ticked else is_telling and (is_headed or is_of_travel)
    ):
        _propose(sheet, column, [rides], "says who rides", account, guess=rides, is_sure=True)
    elif any(mentions(text, "wheelchair") for text in texts):
        if not _repeats_wheelchairs(sheet, column):
            why = "speaks of wheelchairs"
            _propose(sheet, column, ["wheelchairs"], why, account, guess="wheelchairs")
    elif is_unrelated:
        return
    elif is_ticked and is_varied and may_matter:
        _propose(sheet, column, [rides, "wheelchairs"], "holds yes and no", account, guess=UNREAD)
        return
    elif is_telling and not is_ticked and not mentions(heading, "notes"):
        _propose(sheet, column, [rides], "may say who rides", account, guess=UNREAD)
        return
    if sheet.fields.get(column) != rides:
        found = {text for text in texts if NOT_RIDING.search(" ".join(english(text)))}
        if numbers := [number for number, cells in sheet.rows if found and cells[column] in found]:
            account.warn(
                "doubt",
                f"{sheet.name}, {rows_text(numbers)}: {sheet.label(column)} suggests that they do "
                "not ride, or ride one way. They are planned like the others.",
            )


def _repeats_wheelchairs(sheet: Sheet, column: int) -> bool:
    """Whether it speaks of wheelchairs only in rows where another column has them."""
    counted = sheet.columns_of("wheelchairs")
    noted = {text for text in sheet.tally(column) if mentions(text, "wheelchair")}
    return all(
        any(values.yes_or_no(cells[own]) is not False for own in counted)
        for _, cells in sheet.rows
        if cells[column] in noted
    )


def doubt_unread(sheet: Sheet, names: SchoolNames, account: Account) -> None:
    """An unread column that looks like counts, schools or places may be what was meant."""
    for column in sheet.unread():
        meaning, heading = sheet.meanings.get(column), sheet.headings[column]
        is_count = meaning and meaning.attribute in (*COUNT_FIELDS, "total")
        if meaning and meaning.subject == "other" and meaning.attribute in ("latitude", "y"):
            why = "holds another place"
            _propose(sheet, column, [f"pm_{meaning.attribute}"], why, account, guess=UNREAD)
        elif (meaning and not is_count) or (
            sheet.kind == "roster"
            and meaning == ("", "more_students")
            and sheet.holds_flags(column)
        ):
            continue
        elif sheet.kind == "stops" and _looks_like_counts(sheet, column):
            has_counts = sheet.columns_of(*COUNT_FIELDS)
            options = ["students", *(["more_students", "wheelchairs"] if has_counts else [])]
            _propose(sheet, column, options, "looks like counts", account, guess=UNREAD)
        elif sheet.kind == "roster" and (
            is_count or mentions(heading, "students children siblings riders kids")
        ):
            account.warn(
                "doubt",
                f"{sheet.name}: {sheet.label(column)} may count students, but each row is read as "
                "one.",
            )
        elif _names_other_schools(sheet, column, names):
            _propose(
                sheet, column, ["school"], "names schools too, and others", account, guess=UNREAD
            )


def _looks_like_counts(sheet: Sheet, column: int) -> bool:
    tally, heading = sheet.tally(column), sheet.headings[column]
    is_numbering = len(tally) > 3 and sheet.cells(column) == [
        str(n + 1) for n in range(len(sheet.rows))
    ]
    is_of_people = mentions(heading, "students riders kids children pupils count grade grades")
    is_copy = any(sheet.cells(column) == sheet.cells(own) for own in sheet.fields)
    parts = (counts_in(sheet, own) for own in sheet.columns_of(*COUNT_FIELDS, "wheelchairs"))
    is_copy |= counts_in(sheet, column) == [sum(row) for row in zip(*parts, strict=True)]
    return (
        sheet.share(column, values.is_small_count) >= 0.8
        and set(tally) != {"0"}
        and not (is_numbering or is_copy)
        and (is_of_people or not _is_harmless(sheet, column))
    )


def _names_other_schools(sheet: Sheet, column: int, names: SchoolNames) -> bool:
    own = sheet.columns_of("school", "school_name")
    if not own or not _could_name_schools(sheet, column) or _is_harmless(sheet, column):
        return False
    pairs = {(cells[own[0]], cells[column]) for _, cells in sheet.rows if cells[column]}
    differ = any(names.named(ours) != names.named(theirs) for ours, theirs in pairs)
    return sheet.share(column, names.named) > 0.8 and differ
