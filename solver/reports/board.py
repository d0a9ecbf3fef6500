"""The board's two documents: the report as a PDF, and the slides as one HTML file."""

from base64 import b64encode
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from solver.reports.briefing import briefing, example_bus
from solver.reports.charts import (
    fleet_picture,
    pickup_chart,
    ride_chart,
    road_chart,
    trade_off_chart,
)
from solver.reports.maps import Maps
from solver.reports.playback import playback
from solver.reports.projection import Frame
from solver.reports.report_data import ReportData
from solver.reports.typesetting import LATIN_FONTS, TEMPLATES, typeset

PAGE_MAP_WIDTH = 720
SLIDE_MAP, PLAYBACK_MAP, DAY_MAP = (1168, 532), (880, 532), (690, 500)
"""Their room on a slide of 1280 by 720, as slides.css lays it out."""


def board_report(data: ReportData) -> bytes:
    maps = Maps(data, exact=data.show_stops)
    across, up = np.maximum(np.ptp(maps.extent, axis=0), 1)
    height = round(PAGE_MAP_WIDTH * float(np.clip(up / across, 0.6, 1.1)))
    pictures = {
        "map": maps.whole(Frame(maps.extent, PAGE_MAP_WIDTH, height, 24), 12),
        "day_map": maps.day(example_bus(data), 420, 290, 12),
        "road_chart": road_chart(data),
    }
    return typeset("board", _contents(maps) | pictures)


def slides(data: ReportData) -> bytes:
    maps = Maps(data, exact=data.show_stops)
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
        day_map=maps.day(example_bus(data), *DAY_MAP, 20),
        playback=playback(maps, stage),
        fonts=fonts,
    )
    return page.encode()


def _contents(maps: Maps) -> dict[str, Any]:
    data = maps.data
    fleet, fleet_caption = fleet_picture(data)
    return {
        **briefing(data),
        "fleet": fleet,
        "fleet_caption": fleet_caption,
        "map_caption": maps.caption,
        "street_credit": data.street_credit,
        "ride_chart": ride_chart(data),
        "pickup_chart": pickup_chart(data),
        "trade_off_chart": trade_off_chart(data) if len(data.scenario.trade_off) > 1 else "",
    }
