"""Write an example roster, which shows a planner the columns that a student may have."""

from solver.io.escaping import csv_bytes

HEADINGS = (
    "Student ID,First name,Last name,School,Grade,Address,PM address,Wheelchair,Door to door,"
    "Must be met,Aide,Medical alert,Note,Guardian,Phone,Days,Session,Language,Start date,"
    "Exit date"
)
EXAMPLES = (
    "1001,Ada,Quill,{school},K,12 Ash St,9 Oak St,,,yes,,,,Dana Quill,555-0101,,,,,",
    "1002,Bo,Quill,{school},4,12 Ash St,,,,,,Peanut allergy,,Dana Quill,555-0101,Mon-Wed,,,,",
    "1002,Bo,Quill,{school},4,30 Fir St,,,,,,Peanut allergy,,Dana Quill,555-0101,Thu-Fri,,,,",
    "1003,Cy,Marsh,{school},2,7 Elm St,,yes,yes,yes,yes,,Use the side ramp,Lee Marsh,555-0102,,,"
    "Spanish,,",
)


def roster_template(school_id: str) -> bytes:
    """Build a roster of three made-up students at the school with this id. One has two homes."""
    rows = [[cell.format(school=school_id) for cell in row.split(",")] for row in EXAMPLES]
    return csv_bytes([HEADINGS.split(","), *rows])
