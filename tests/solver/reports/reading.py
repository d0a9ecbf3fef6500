"""A small town with names that are awkward to print, and a way to read the text of a PDF."""

from dataclasses import replace
from functools import cache

import numpy as np
import pypdfium2

from solver import Rules, Search, solve
from solver.model.district import District, School, Stop
from tests.districts import AM, PM

DISTRICT = "Đông Hải #1 <b>$x$"
SCHOOLS = "École Zoë Müller", "Trường Nguyễn Huệ", "北京第一小学", "=1+1 #let $a < b$"
STOP_NAMES = "12 Crème Brûlée Ct", "34 Đường Lê Lợi", "56 长城路", "=A1 #8 $5 <i>*x*_y_\\"


@cache
def town_plan(seats=30, period="day"):
    """Solve a town of four schools in two bell tiers, and 48 stops, four with awkward names."""
    rng = np.random.default_rng(3)
    spots = (np.array([-93.2, 44.9]) + rng.uniform(0, 0.04, (52, 2))).round(6).tolist()
    schools = []
    for index, name in enumerate(SCHOOLS):
        tier_seconds = 3000 * (index % 2)
        schools.append(
            School(f"S{index}", name, *spots[index], AM + tier_seconds, PM + tier_seconds)
        )
    names = [*STOP_NAMES, *(f"{number} Hidden Lane" for number in range(100, 144))]
    stops = [
        Stop(f"{index:03}", name, *spots[4 + index], f"S{index % 4}", 3 + index % 5)
        for index, name in enumerate(names)
    ]
    district = District(DISTRICT, tuple(schools), tuple(stops), geographic=True)
    solved = solve(
        district, Rules(capacity=seats, period=period), Search(iterations=2000, threads=1)
    )
    return replace(solved, name=f"{seats} seats")


def pdf_pages(path):
    """Return each page's text as Chrome's PDF reader sees it, with single spaces between words."""
    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]
