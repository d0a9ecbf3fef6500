"""The board's two documents: the report as a PDF, and the slides as one HTML file."""

from base64 import b64encode
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dashboard.report.briefing import briefing, example_bus
from dashboard.report.charts import fleet_picture, pickup_chart, ride_chart, road_chart
from dashboard.report.ground import Frame
from dashboard.report.maps import Maps
from dashboard.report.playback import playback
from dashboard.report.subject import Subject
from dashboard.report.typesetting import LATIN_FONTS, TEMPLATES, typeset

PAGE_MAP_WIDTH = 720
SLIDE_MAP, PLAYBACK_MAP, DAY_MAP = (1168, 532), (880, 532), (690, 500)
"""Their room on a slide of 1280 by 720, as slides.css lays it out."""


def board_report(subject: Subject) -> bytes:
    maps = Maps(subject, exact=subject.show_stops)
    across, up = np.maximum(np.ptp(maps.extent, axis=0), 1)
    height = round(PAGE_MAP_WIDTH * float(np.clip(up / across, 0.6, 1.1)))
    pictures = {
        "map": maps.whole(Frame(maps.extent, PAGE_MAP_WIDTH, height, 24), 12),
        "day_map": maps.day(example_bus(subject), 420, 290, 12),
        "road_chart": road_chart(subject),
    }
    return typeset("board", _contents(maps) | pictures)


def slides(subject: Subject) -> bytes:
    maps = Maps(subject, exact=subject.show_stops)
    stage = Frame(maps.extent, *PLAYBACK_MAP, 22)
    templates = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined
    )
    fonts = {
        weight: b64encode((LATIN_FONTS / f"SourceSansPro-{name}.otf").read_bytes()).decode()
        for weight, name in ((400, "Regular"), (600, "Semibold"))
    }
    page = templates.get_template("slides.html").render(
        **_contents(maps),
        map=maps.whole(Frame(maps.extent, *SLIDE_MAP, 22), 17),
        faint_map=maps.whole(stage, 14, faint=True),
        day_map=maps.day(example_bus(subject), *DAY_MAP, 20),
        playback=playback(maps, stage),
        fonts=fonts,
    )
    return page.encode()


def _contents(maps: Maps) -> dict[str, Any]:
    subject = maps.subject
    fleet, fleet_caption = fleet_picture(subject)
    return {
        **briefing(subject),
        "fleet": fleet,
        "fleet_caption": fleet_caption,
        "map_caption": maps.caption,
        "street_credit": subject.street_credit,
        "ride_chart": ride_chart(subject),
        "pickup_chart": pickup_chart(subject),
    }
