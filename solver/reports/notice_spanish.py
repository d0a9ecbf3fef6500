"""Write times, days, grades and descriptions of stops in the Spanish of the United States."""

import re
from collections.abc import Iterable

from solver.model.days import EVERY_WEEKDAY, Day, joined_days
from solver.model.student import KINDERGARTEN, PRE_K
from solver.model.wording import listed

WEEKDAYS = "lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo"
MONTHS = (
    *("enero", "febrero", "marzo", "abril", "mayo", "junio", "julio", "agosto", "septiembre"),
    *("octubre", "noviembre", "diciembre"),
)
COMPASS = {"north": "norte", "east": "este", "south": "sur", "west": "oeste"}
CORNERS = {"NE": "noreste", "NW": "noroeste", "SE": "sureste", "SW": "suroeste"}
UNITS = {"ft": "pies", "mi": "millas"}
SIDE = f"({'|'.join(COMPASS)})"
PLACE_WORDS = {
    rf", ([\d.,]+) (ft|mi) {SIDE} of ": lambda found: (
        f", {found[1]} {UNITS[found[2]]} al {COMPASS[found[3]]} de "
    ),
    r"\(([NS][EW]) corner\)": lambda found: f"(esquina {CORNERS[found[1]]})",
    rf"\({SIDE} side( \d+)?\)": lambda found: f"(lado {COMPASS[found[1]]}{found[2] or ''})",
    rf"\({SIDE} stop( \d+)?\)": lambda found: f"(parada {COMPASS[found[1]]}{found[2] or ''})",
    r"\(group (\d+)\)": lambda found: f"(grupo {found[1]})",
    r"^Stop (?=\S+( \(|$))": lambda _: "Parada ",
    r"\bUnnamed street\b": lambda _: "Calle sin nombre",
    r"\ban unnamed (street|lane)\b": lambda _: "una calle sin nombre",
}
"""The English that Bellroute puts around street names when it names a stop, and its Spanish."""

NUMBERS = {"one": "1", "two": "2", "three": "3", "four": "4"}
SPECIAL_DAYS = {
    r"1.(hour|hr) (delay|late start)": "Retraso de 1 hora",
    r"([2-4](?:\.5)?|1\.5).(hour|hr) (delay|late start)": r"Retraso de \1 horas",
    r"(\d+).min(ute)? (delay|late start)": r"Retraso de \1 minutos",
    r"late (start|arrival|opening)|delay(ed (start|opening))?": "Entrada tardía",
    r"early (release|dismissal|out)": "Salida temprana",
    r"half": "Medio día de clases",
    r"minimum": "Día de horario reducido",
    r"(final )?exams?|finals|testing": "Día de exámenes",
    r"(parent.teacher )?conferences?": "Día de conferencias de padres y maestros",
    r"snow": "Día de nieve",
    r"last( day of school)?": "Último día de clases",
}
"""Common names of special days, without any "day" or "schedule" at the end, and their Spanish."""
SESSIONS = {"morning": "mañana", "afternoon": "tarde", "am": "mañana", "pm": "tarde"}


def special_day(name: str) -> str:
    """Translate a special day's name if it is a common one, and otherwise quote it."""
    words = " ".join(re.split(r"[\s-]+", name.lower()))
    words = re.sub(r"^\w+", lambda found: NUMBERS.get(found[0], found[0]), words)
    words = re.sub(r" (days?|schedule)$", "", words)
    for pattern, translation in SPECIAL_DAYS.items():
        if found := re.fullmatch(pattern, words):
            return found.expand(translation)
    return f"Día especial “{name}”"


def session_name(name: str) -> str:
    """Translate the session in a name such as "Oak Elementary (Morning)"."""
    return re.sub(
        rf"(?i)\(({'|'.join(SESSIONS)})\)$",
        lambda found: f"(turno de la {SESSIONS[found[1].lower()]})",
        name,
    )


def place_name(name: str) -> str:
    """Translate a name such as "Elm St, 300 ft north of 4th Ave", apart from its streets."""
    for pattern, translation in PLACE_WORDS.items():
        name = re.sub(pattern, translation, name)
    return name


def clock(english: str) -> str:
    """Turn "7:05 AM" into "7:05 a. m.", with spaces at which no line breaks."""
    return re.sub(r" ([AP])M", lambda found: f"\u00a0{found[1].lower()}.\u00a0m.", english)


def days_title(days: Iterable[Day]) -> str:
    """Name some days in full, as in "Lunes a jueves; Salida temprana, si cae en viernes"."""
    return "; ".join(map(_day_title, joined_days(days)))


def _day_title(day: Day) -> str:
    names = [WEEKDAYS[EVERY_WEEKDAY.index(letter)] for letter in day.weekdays]
    if day.special and day.weekdays == EVERY_WEEKDAY:
        return special_day(day.special)
    if day.special:
        return f"{special_day(day.special)}, si cae en {listed(names, word='o')}"
    is_run = len(names) > 2 and day.weekdays in EVERY_WEEKDAY
    return (f"{names[0]} a {names[-1]}" if is_run else listed(names, word="y")).capitalize()


def grade_title(grade: int | None) -> str:
    """Return a grade as in "Kínder", "3.er grado" or "4.º grado", or "" if it is not known."""
    names = {None: "", PRE_K: "Prekínder", KINDERGARTEN: "Kínder", 1: "1.er grado", 3: "3.er grado"}
    return names.get(grade, f"{grade}.º grado")
