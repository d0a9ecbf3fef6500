"""What the reader made of some files, as the planner sees it before the district is saved."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.panels.column_chooser import answer_control
from dashboard.panels.notices import MOST_LISTED, sentence_list
from dashboard.preferences import Preferences
from solver.io.reading import Reading
from solver.io.reading.account import TOPICS, Remark, Topic
from solver.io.reading.reader import QuestionError
from solver.io.reading.summary import Listing, fleet_listing, headline, schools_listing
from solver.model.district import District
from solver.model.wording import counted

COLORS: dict[Topic, str] = {"question": "red", "doubt": "yellow"}


def outcome_of(reading: Reading, preferences: Preferences) -> Any:
    """The schools with their bells and riders, or else the problems."""
    outcome = reading.outcome
    if isinstance(outcome, QuestionError):
        return None
    if not isinstance(outcome, District):
        return sentence_list(counted(len(outcome.problems), "problem"), outcome.problems, "red")
    listings = schools_listing(outcome, preferences), fleet_listing(outcome)
    return [
        html.P(headline(outcome, preferences, reading.account.choices.plane_unit)),
        *(html.Div(_table(own), className="by-school", tabIndex=0) for own in listings if own.rows),
    ]


def _table(listing: Listing) -> html.Table:
    return html.Table(
        [
            html.Thead(html.Tr(list(map(html.Th, listing.headings)))),
            html.Tbody(
                [html.Tr(list(map(html.Td, row))) for row in listing.rows[: 5 * MOST_LISTED]]
            ),
        ]
    )


def remarks_of(reading: Reading) -> list[Any]:
    groups: list[Any] = []
    seen = set()
    for topic, title in TOPICS.items():
        items = []
        for remark in reading.account.about(topic)[:MOST_LISTED]:
            asked = remark.question and (remark.question.table, remark.question.key)
            items.append(_item(reading, remark, has_control=bool(asked) and asked not in seen))
            seen.add(asked)
        listing = html.Ul(items, className="remarks")
        if items and topic in COLORS:
            groups.append(dmc.Alert(listing, title=title, color=COLORS[topic], p="xs"))
        elif items:
            groups.append(html.Div([html.H3(title), listing]))
    if isinstance(reading.outcome, District) and not reading.account.about("doubt"):
        groups.insert(0, dmc.Alert("Nothing is in doubt.", color="green", p="xs"))
    return groups


def _item(reading: Reading, remark: Remark, *, has_control: bool) -> html.Li:
    if not has_control or not remark.question:
        return html.Li(html.Span(remark.sentence))
    control = answer_control(
        reading, remark.question, remark.text, is_doubt=remark.topic == "doubt"
    )
    return html.Li([html.Span(remark.text), control])
