"""Read a student's grade, in the many ways that schools write it."""

import re

from solver.io.reading.report import ReadingReport, question_key, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import DASHES, FORMULA_ERROR, quoted
from solver.io.reading.vocabulary import VOCABULARY, word_index, words_of
from solver.model.roster import GRADES, KINDERGARTEN, PRE_K, grade_title

GRADE_WORDS = r"(?:grade|grd|gr|g|year|yr|y|level|class|klasse|grado|ano)"
SESSION = r"(?:am|pm|fd|hd|full|half|fullday|halfday|[afhp])?"
PRE_K_NAMES = re.compile(
    r"(pk|prek|prekg|prekinder(gart[ea]n)?|vpk|upk|pres(chool)?|ps|nursery|headstart)[2-5]?"
    rf"{SESSION}|(tk|jk|[34]k|k[34]|p[34]){SESSION}|(transitional|junior)k(indergarten)?"
    r"|ec|ece|ecse|ee|earlychildhood|n[12]?|preescolar|infantil|maternelle"
)
KINDERGARTEN_NAMES = re.compile(
    rf"(0?k|kg|kn|kd|kdg|kgn|kind|kinder|kindy|kinderga?r[td][ea]n|sk|5k|k5){SESSION}"
    r"|seniorkindergarten|young(5|five)s?|reception|rec|r"
)
NUMBERED = re.compile(r"(\d{1,2})(?:st|nd|rd|th|[a-eo])?")
"""A number, with an ordinal's ending or a class's letter."""
NUMBER_BY_WORD = word_index(VOCABULARY["grades"])
PAST_GRADE_12 = re.compile(r"1[345](th)?|pg|postgrad(uate)?|adult|transition")
NO_GRADE = re.compile(r"|ug|un|ungraded|na|none|null|unknown|tb[ad]|other|99")
UNKNOWN = "unknown"
OPTIONS = {str(grade): grade_title(grade) for grade in GRADES} | {UNKNOWN: "no grade"}


def parse_grade(text: str) -> int | None:
    """Return the grade that a text such as "KG", "01" or "Grade 3" names, or None if unclear."""
    if re.fullmatch(r"[-\u2212]0?[1-5]([.,]0+)?", text):  # Some systems count down from K.
        return PRE_K
    if re.search(r"(?i)(\d|\bk)\s*[-–/,.:]\s*\d", re.sub(r"(?i)^pre\W?k|[.,]0+$", "", text)):
        return None  # A range, such as K-5, is not one student's grade.
    name = _bare_name(text)
    if PRE_K_NAMES.fullmatch(name):
        return PRE_K
    if KINDERGARTEN_NAMES.fullmatch(name):
        return KINDERGARTEN
    number = NUMBERED.fullmatch(NUMBER_BY_WORD.get(name, name))
    return int(number[1]) if number and int(number[1]) in GRADES else None


def _bare_name(text: str) -> str:
    """Run a grade's words together, without a word such as "Grade" before or after them."""
    joined = "".join(words_of(re.sub(r"[.,]0+$", "", text)))
    if joined.startswith("young"):
        return joined
    return re.sub(rf"^{GRADE_WORDS}(?=.)|(?<=.)(grade|year|grado|ano)$", "", joined)


def _youngest_reading(text: str) -> int:
    """Return the lowest grade that an unclear text may mean: K for "K/1", and pre-K for "HS"."""
    grades = [parse_grade(part) for part in re.split(r"\s*[-–/,&]\s*", text)]
    return min(PRE_K if grade is None else grade for grade in grades)


def grades_by_text(sheet: Sheet, column: int, report: ReadingReport) -> dict[str, int | None]:
    """Map each text in a column of grades to its grade, asking about those that are unclear.

    An unclear grade may be a young child's, so it has its youngest reading until the user says
    otherwise. Questions go to the `report`.
    """
    cells_in_place = (
        cells[column] for number, cells in sheet.rows if number not in sheet.overfull_rows
    )
    grades = {text: parse_grade(text) for text in dict.fromkeys(cells_in_place) if text}
    year_codes = [text for text in grades if re.fullmatch(r"(?i)y\d+", text)]
    if [code.upper() for code in year_codes] == ["Y5"]:  # Alone, it may mean "Young Fives".
        grades[year_codes[0]] = None
    unclear: dict[tuple[str, str], set[str]] = {}
    for text, grade in grades.items():
        name = _bare_name(text)
        if grade is None and text not in DASHES and not PAST_GRADE_12.fullmatch(name):
            is_code = len(text) <= 4 or FORMULA_ERROR.fullmatch(text) or NO_GRADE.fullmatch(name)
            label = quoted(text) if is_code else "other text"  # Longer text may be private.
            guess = UNKNOWN if NO_GRADE.fullmatch(name) else str(_youngest_reading(text))
            unclear.setdefault((label, guess), set()).add(text)
    for (label, guess), texts in unclear.items():
        rows = rows_text(number for number, cells in sheet.rows if cells[column] in texts)
        question = f"{sheet.name}, {rows}: which grade is the {label} under {sheet.label(column)}?"
        answer = report.ask(sheet.table, question_key("grade", label), question, OPTIONS, guess)
        grades |= dict.fromkeys(texts, None if answer in (None, UNKNOWN) else int(str(answer)))
    return grades
