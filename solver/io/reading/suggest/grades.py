"""Read a student's grade, in the many ways that schools write it."""

import re
from collections import defaultdict

from solver.io.reading.report import question_key
from solver.io.reading.sheets import Column
from solver.io.reading.values import DASHES, is_error, quoted
from solver.io.reading.vocabulary import PATTERNS, run_together, word_index
from solver.model.student import GRADES, KINDERGARTEN, PRE_K, grade_title

NUMBER_BY_WORD = word_index("grades")
OPTIONS = {str(grade): grade_title(grade) for grade in GRADES} | {"unknown": "no grade"}


def parse_grade(text: str) -> int | None:
    """Return the grade that a text such as "KG", "01" or "Grade 3" names, or None if unclear."""
    if re.fullmatch(r"[-\u2212]0?[1-5]([.,]0+)?", text):  # Some systems count down from K.
        return PRE_K
    if re.search(r"(?i)(\d|\bk)\s*[-–/,.:]\s*\d", re.sub(r"(?i)^pre\W?k|[.,]0+$", "", text)):
        return None  # A range, such as K-5, is not one student's grade.
    name = _bare_name(text)
    for pattern, grade in ("pre_k", PRE_K), ("kindergarten", KINDERGARTEN):
        if PATTERNS[pattern].fullmatch(name):
            return grade
    number = re.fullmatch(r"(\d{1,2})(st|nd|rd|th|[a-eo])?", NUMBER_BY_WORD.get(name, name))
    return int(number[1]) if number and int(number[1]) in GRADES else None


def _bare_name(text: str) -> str:
    """Run a grade's words together, without a word such as "Grade" before or after them."""
    return PATTERNS["grade_word"].sub("", run_together(re.sub(r"[.,]0+$", "", text)))


def interpret_grades(column: Column) -> None:
    """Record each text's grade. An unclear one has its youngest reading, until the user says."""
    sheet = column.sheet
    pairs = zip(sheet.numbers, column.cells, strict=True)
    texts = dict.fromkeys(text for number, text in pairs if number not in sheet.overfull_rows)
    grades = sheet.values["grade"][column] = {text: parse_grade(text) for text in texts if text}
    year_codes = [text for text in grades if re.fullmatch(r"(?i)y\d+", text)]
    if [code.upper() for code in year_codes] == ["Y5"]:  # Alone, it may mean "Young Fives".
        grades[year_codes[0]] = None
    unclear = defaultdict[tuple[str, str], set[str]](set)
    for text, grade in grades.items():
        name = _bare_name(text)
        if grade is None and text not in DASHES and not PATTERNS["past_grade_12"].fullmatch(name):
            has_none = PATTERNS["no_grade"].fullmatch(name)
            # Longer text may be private.
            label = quoted(text) if len(text) <= 4 or is_error(text) or has_none else "other text"
            parts = map(parse_grade, re.split(r"\s*[-–/,&]\s*", text))
            youngest = min(PRE_K if part is None else part for part in parts)
            unclear[label, "unknown" if has_none else str(youngest)].add(text)
    for (label, guess), alike in unclear.items():
        key, text = (
            question_key("grade", label),
            f"which grade is the {label} under {column.label}?",
        )
        answer = sheet.ask(key, text, guess, options=OPTIONS, rows=column.rows_with(alike))
        grades |= dict.fromkeys(alike, None if answer == "unknown" else int(answer))
