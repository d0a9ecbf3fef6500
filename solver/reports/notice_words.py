"""Word a family's notice in its language. The phrases are in `notice_words.toml`."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

from solver.evaluation.display import Display
from solver.evaluation.walks import walk_text
from solver.model.day_titles import days_title
from solver.model.days import Day
from solver.model.languages import Language
from solver.model.student import grade_title
from solver.model.wording import listed
from solver.reports import notice_spanish as spanish

TEXTS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


class Words:
    """A notice's phrases, times, dates and distances in English."""

    language: Language = "en"

    def __init__(self, display: Display) -> None:
        self.display = display

    def say(self, phrase: str, **values: object) -> str:
        """Return the named phrase, with these values filled in."""
        text: str = TEXTS["phrases"][phrase][self.language].format(**values)
        return re.sub(r"(?<!\.)\.\.$", ".", text)  # It may end with an abbreviation.

    def say_with_time(self, phrase: str, seconds: float, **values: object) -> str:
        """Return a phrase that gives a time of day, which is in seconds after midnight."""
        return self.say(phrase, time=self.time(seconds), at_time=self.at_time(seconds), **values)

    @property
    def page_labels(self) -> dict[str, str]:
        """Return the words that the template prints as they are."""
        return {name: texts[self.language] for name, texts in TEXTS["page"].items()}

    def status(self, starts: date | None) -> str:
        """Say when a paper takes effect, or that it is a draft."""
        if starts is None:
            return self.say("draft")
        return self.say("takes_effect", date=self.weekday_and_date(starts))

    def time(self, seconds: float) -> str:
        return self.display.time(seconds)

    def at_time(self, seconds: float) -> str:
        return f"at {self.time(seconds)}"

    def calendar_date(self, day: date) -> str:
        return f"{day:%B} {day.day}, {day.year}"

    def weekday_and_date(self, day: date) -> str:
        return f"{day:%A}, {self.calendar_date(day)}"

    def days(self, days: Iterable[Day]) -> str:
        return days_title(days)

    def special_days(self, names: Sequence[str]) -> str:
        return listed(names, len(names))

    def session_name(self, name: str) -> str:
        """Return the name of a school's half-day session."""
        return name

    def grade(self, grade: int | None) -> str:
        return grade_title(grade)

    def distance(self, miles: float) -> str:
        return walk_text(miles, self.display)

    def place_name(self, name: str) -> str:
        """Return the name of a stop or a street."""
        return name


class SpanishWords(Words):
    """The same in Spanish. Names of streets and schools stay as they are."""

    language: Language = "es"

    def time(self, seconds: float) -> str:
        return spanish.clock(super().time(seconds))

    def at_time(self, seconds: float) -> str:
        time = self.time(seconds)
        return f"a la {time}" if time.startswith(("1:", "01:")) else f"a las {time}"

    def calendar_date(self, day: date) -> str:
        return f"{day.day} de {spanish.MONTHS[day.month - 1]} de {day.year}"

    def weekday_and_date(self, day: date) -> str:
        return f"{spanish.WEEKDAYS[day.weekday()]} {self.calendar_date(day)}"

    def days(self, days: Iterable[Day]) -> str:
        return spanish.days_title(days)

    def special_days(self, names: Sequence[str]) -> str:
        return listed([spanish.special_day(name) for name in names], len(names), "y")

    def session_name(self, name: str) -> str:
        return spanish.session_name(name)

    def grade(self, grade: int | None) -> str:
        return spanish.grade_title(grade)

    def distance(self, miles: float) -> str:
        return super().distance(miles).replace(" mi", " millas")

    def place_name(self, name: str) -> str:
        return spanish.place_name(name)


def words_in(language: Language, display: Display) -> Words:
    """Return the wording for one language, with times and distances as `display` has them."""
    return SpanishWords(display) if language == "es" else Words(display)
