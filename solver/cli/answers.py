"""The flags that choose columns and answer the reader's questions."""

import shlex
from typing import TYPE_CHECKING

from solver.model.errors import InputError

if TYPE_CHECKING:
    from solver.io.reading.report import Question, ReadingReport

MOST_ANSWERS_SHOWN = 8


def parse_pairs(flag: str, form: str, texts: tuple[str, ...]) -> dict[str, str]:
    """Turn the "name=value" texts given for a repeatable flag into a dictionary.

    If one lacks "=", raise `InputError` with the expected `form`, such as "FIELD=HEADING".
    """
    if unpaired := [text for text in texts if "=" not in text]:
        raise InputError(f'{flag} cannot be "{unpaired[0]}": write it as {form}.')
    return dict(text.split("=", 1) for text in texts)


def how_to_answer(question: "Question") -> str:
    """Return the flag that answers a question raised by the input files, with possible answers."""
    if question.key == "crs":
        return "--crs EPSG:CODE"
    answers = [shlex.quote(option) for option in question.options]
    if len(answers) > MOST_ANSWERS_SHOWN:
        answers[MOST_ANSWERS_SHOWN:] = ["…"]
    return f"--answer {question.key}={'|'.join(answers)}"


def advice_on_questions(report: "ReadingReport") -> list[str]:
    """Say which flag answers each question that must be answered."""
    remarks = report.remarks_under("question")
    flags = dict.fromkeys(how_to_answer(remark.question) for remark in remarks if remark.question)
    return [f"To answer, add {flag}." for flag in flags]
