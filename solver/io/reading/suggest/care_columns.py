"""Find the columns about a child's care: grade, must be met, aide, notes, alerts and contacts."""

import re

from solver.io.reading.fields import CARE_FIELDS, KIND_FIELDS, PRIVATE_FIELDS
from solver.io.reading.headings import SHAPEFILE_HEADING_LENGTH
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import cells_text, empty_cells, rows_with
from solver.io.reading.suggest.column_questions import ask_about_column
from solver.io.reading.suggest.grades import parse_grade
from solver.io.reading.values import yes_or_no
from solver.io.reading.vocabulary import english_words, words_of
from solver.model.roster import KINDERGARTEN

LONGEST_HEADING = 48
FILLER = (
    r"students?|pupil|child|rider|bus|transport(ation)?|trans|am|pm|is|has|an?|the|at|on|for|of"
    r"|or|and|flag|yn|yesno|indicator|ind|column|\d"
)
"""What a heading may add without changing its meaning."""
NEED = r"needs?|needed|requires?|required|reqd?|iep|sped|special|must|be"
ADULT = r"parents?|guardians?|adult"
RELATIVE = rf"{ADULT}|mother|father|mom|dad|carer|caregiver|contacts?|tutor|responsable"
WHICH = r"primary|secondary|main|legal|custodial|s"
AIDE = r"aides?|monitors?|attendants?|para(pro)?(fessional|educator)?|matron|assistant|escort"
MEDICAL = r"medical|med|health"
CONDITION = (
    r"allerg(y|ies|ens?)|epipen|seizures?|epilepsy|asthma|inhaler|diabet(es|ic)|medications?"
    r"|alergias?"
)
MAY_BE_ALONE = (
    r"(may|can|ok|okay|allowed|permission)(to)?(be)?"
    r"(left|released?|dropped(off)?|drop(off)?|getoff|walk(home)?)?"
    r"(alone|unattended|unaccompanied)|selfrelease|releasealone"
)
"""Under such a heading, it is a no that means "must be met"."""
NOT_ALONE = (
    r"(do|can|may|must)?(not?|never)(be)?(leave|left|released?|drop(ped)?(off)?)(alone|unattended)"
)
FOR_THE_DRIVER = re.compile(
    r"\b((custody|legal|guardian|parent) (alerts?|restrictions?)|alerts? (custody|legal|guardian)"
    r"|custody (notes?|orders?|issues?)|(restraining|protection) order|authorized pick ?ups?"
    r"|harness|safety vest|car ?seat|booster seat|^booster$|oxygen|service (animal|dog))\b"
)
"""What a heading names that a driver must know, though the plan does not depend on it."""
HEADINGS = {
    "grade": (r"grade|grd|gr|grado", r"level|lvl|lev|current|curr?|enrolled|code|name"),
    "must_be_met": (
        rf"met|mbm|meets?|({ADULT})(at|present|mustbe|required|needed)|handtohand|h2h|eyetoeye"
        rf"|{NOT_ALONE}|{MAY_BE_ALONE}",
        rf"{NEED}|{ADULT}|stop|by|to|drop(off)?|present|home|door|release",
    ),
    "aide": (rf"{AIDE}|busaid|aid(required|needed)", rf"{NEED}|onetoone|personal|passenger|name"),
    "medical_alert": (
        rf"{MEDICAL}|{CONDITION}|alerts?",
        r"notes?|comments?|conditions?|concerns?|info(rmation)?|needs?|issues?|plan|action|care"
        r"|text|details?|description|critical|emergency|food|known|special|considerations?",
    ),
    "note": (
        r"notes?|instructions|accommodations?|specialneeds|(special|safety)?equipment",
        r"drivers?|special|stop|pickup|dropoff|to|additional|other|general|safety|route|routing",
    ),
    "phone": (
        r"(tele)?phones?|tel|ph|cell|mobile|telefono?e?",
        rf"{RELATIVE}|{WHICH}|home|work|day(time)?|evening|family|household|alt(ernate)?|other"
        r"|number|num|no|emergency",
    ),
    "guardian": (RELATIVE, rf"{WHICH}|(first|last|full|sur|given|f|l)?names?|first|last|number|no"),
}
"""What each field's heading must have, and what else it may have, with its words run together."""
PATTERNS = {
    name: re.compile(rf"({FILLER}|{extra})*({word})({FILLER}|{extra}|{word})*")
    for name, (word, extra) in HEADINGS.items()
}
TELLING_WORDS = {
    "aide": re.compile(rf"\b(?!para\b|assistant\b)({AIDE})\b"),
    "must_be_met": re.compile(
        r"\b(be met|met (at|by)|must meet|meets? (the )?(bus|child)|release (only )?to"
        rf"|({ADULT})\b.* (at (the )?(bus )?stop|present|supervision|to receive))\b"
    ),
    "medical_alert": re.compile(rf"\b(medical|{CONDITION})\b"),
    "note": FOR_THE_DRIVER,
}
"""In a heading that is otherwise unknown, these suggest a field that is unsafe to overlook."""
OFF_THE_BUS = re.compile(
    r"\b(class|classroom|teachers?|hearing|lunch|progress|ell?|esl|insurance|doctor|provider"
    r"|date|expires?|expiration|updated|id|phone|consent|form|record)\b"
)
"""Words that show such a heading to be about something else."""
CUT_HEADINGS = {
    "must_be_me": "must_be_met",
    "medical_al": "medical_alert",
    "medicalale": "medical_alert",
    "health_ale": "medical_alert",
    "grade_leve": "grade",
    "guardian_n": "guardian",
    "guardian_p": "phone",
    "parent_nam": "guardian",
    "parent_pho": "phone",
    "phone_numb": "phone",
}
"""The usual headings, as a shapefile cuts them short."""
HAS_CUSTODY = re.compile(
    rf"({RELATIVE})?((has|legal|haslegal)custody|(is)?custodial(parent)?)(flag|yn)?"
)
PHONE_NUMBER = re.compile(r"(\d\D{0,2}){7}")


def joined_forms(heading: str) -> list[str]:
    """Return the ways to run a heading's words together: as written, in English, and shortened."""
    short = re.sub(r"[(\[].*", "", heading)
    forms = words_of(heading), english_words(heading), words_of(short)
    return ["".join(words) for words in forms if len("".join(words)) <= LONGEST_HEADING]


def care_field_of(sheet: Sheet, column: int) -> str | None:
    """Return the field about a child's care that a column's heading names, or None."""
    heading = sheet.headings[column]
    if len(heading) == SHAPEFILE_HEADING_LENGTH and heading.lower() in CUT_HEADINGS:
        return CUT_HEADINGS[heading.lower()]
    forms = joined_forms(heading)
    name = next((name for name in PATTERNS if any(map(PATTERNS[name].fullmatch, forms))), None)
    if name == "guardian" and sheet.share_passing(column, PHONE_NUMBER.search) > 0.5:
        # "Contact" may head numbers alone, or names with their numbers.
        return name if sheet.share_passing(column, re.compile(r"[^\W\d]{3}").match) else "phone"
    if name in ("guardian", "phone"):
        is_flag_or_id = sheet.share_passing(
            column, lambda text: yes_or_no(text) or (text.isdigit() and len(text) < 4)
        )
        return None if is_flag_or_id > 0.5 or sheet.holds_only_yes_or_no(column) else name
    return name or ("grade" if _holds_grades_under_vague_heading(sheet, column) else None)


def _holds_grades_under_vague_heading(sheet: Sheet, column: int) -> bool:
    """Return whether a column such as "Year" or "Class" holds grades, kindergarten among them."""
    if {"year", "yr", "class", "level", "form"}.isdisjoint(joined_forms(sheet.headings[column])):
        return False
    grades = [parse_grade(text) for text in sheet.tally(column) if not text.isdigit()]
    has_youngest = any(grade is not None and grade <= KINDERGARTEN for grade in grades)
    return has_youngest and _is_mostly_grades(sheet, column)


def _is_mostly_grades(sheet: Sheet, column: int) -> bool:
    """Return whether at least half of a column's filled cells are grades that can be read."""
    return sheet.share_passing(column, lambda text: parse_grade(text) is not None) >= 0.5


def _suggested_field(heading: str) -> str | None:
    """Return the field that one word of an unknown heading suggests, as in "1:1 aide per IEP"."""
    words = " ".join(words_of(heading))
    if OFF_THE_BUS.search(words):
        return None
    return next((name for name, telling in TELLING_WORDS.items() if telling.search(words)), None)


def has_medical_alerts(sheet: Sheet) -> bool:
    """Return whether some student in a roster has a medical alert, which their driver must see."""
    columns = sheet.columns_of("medical_alert")
    return any(yes_or_no(text) is not False for column in columns for text in sheet.tally(column))


def assign_care_columns(sheet: Sheet, report: ReadingReport) -> None:
    """Find the columns about the care of the children in a table of students or stops.

    Questions go to the `report`.
    """
    wanted = (CARE_FIELDS.keys() & KIND_FIELDS[sheet.kind]) - sheet.barred_fields
    for column in sheet.unread_columns() if wanted else ():
        name = care_field_of(sheet, column)
        if name == "grade" and name in wanted:
            _assign_grades(sheet, column, report)
        elif name in wanted:
            sheet.assign(column, name)
        elif name is None and (name := _suggested_field(sheet.headings[column])) in wanted:
            observation = "has a heading that was only partly understood"
            ask_about_column(sheet, column, [str(name)], observation, report, guess=str(name))
    _prefer_the_familys_phones(sheet)
    _leave_out_contacts_without_custody(sheet, report)


def _assign_grades(sheet: Sheet, column: int, report: ReadingReport) -> None:
    """Read a column as the grades if it is the first that holds them, or say why it is not read."""
    if sheet.columns_of("grade"):
        return
    if _is_mostly_grades(sheet, column):
        sheet.assign(column, "grade")
    else:
        observation = "does not hold grades such as PK, K or 3"
        ask_about_column(sheet, column, ["grade"], observation, report, guess="unread")


def _prefer_the_familys_phones(sheet: Sheet) -> None:
    """Leave out an emergency contact's number, which may be a neighbor's, if there are others."""
    columns = [column for column in sheet.columns_of("phone") if column not in sheet.decided]
    emergency = [column for column in columns if "emergency" in sheet.headings[column].lower()]
    if len(emergency) < len(columns):
        for column in emergency:
            sheet.unassign(column)


def _leave_out_contacts_without_custody(sheet: Sheet, report: ReadingReport) -> None:
    """Blank the guardian and phones of each row that says that its contact has no custody."""
    contact_columns = sheet.columns_of("guardian", "phone")
    for column in sheet.unread_columns() if contact_columns else ():
        if not any(map(HAS_CUSTODY.fullmatch, joined_forms(sheet.headings[column]))):
            continue
        sheet.settled.add(column)
        noes = {text for text in sheet.tally(column) if yes_or_no(text) is False}
        if numbers := rows_with(sheet, column, noes):
            empty_cells(sheet, set(numbers), contact_columns)
            report.warn(
                "doubt",
                f"{cells_text(sheet, column, numbers)} says no, so that contact is left off the "
                "notices and the call list.",
            )


def leave_out_private_columns(sheet: Sheet, report: ReadingReport) -> None:
    """Stop reading the notes, alerts and contacts of students who are only counted, and say so."""
    columns = sheet.columns_of(*PRIVATE_FIELDS)
    if sheet.keeps_students or not columns:
        return
    headings = (" ".join(words_of(sheet.headings[column])) for column in columns)
    is_vital = has_medical_alerts(sheet) or any(map(FOR_THE_DRIVER.search, headings))
    remark = report.warn if is_vital else report.note
    remark(
        "left out",
        f"{sheet.name}: no student's details are kept, so drivers' sheets and notices will have "
        f"nothing from {sheet.labels(columns)}. To use them, choose to keep the students.",
    )
    for column in columns:
        sheet.unassign(column)
