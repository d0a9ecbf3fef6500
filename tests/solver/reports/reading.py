"""A small town with awkward names, and its documents as a reader would see them."""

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
    """Four schools in two tiers and 48 stops, the first four of which have awkward names."""
    rng = np.random.default_rng(3)
    spots = (np.array([-93.2, 44.9]) + rng.uniform(0, 0.04, (52, 2))).round(6).tolist()
    schools = [
        School(f"S{n}", name, *spots[n], AM + 3000 * (n % 2), PM + 3000 * (n % 2))
        for n, name in enumerate(SCHOOLS)
    ]
    names = [*STOP_NAMES, *(f"{100 + n} Hidden Lane" for n in range(44))]
    stops = [
        Stop(f"{n:03}", name, *spots[4 + n], f"S{n % 4}", 3 + n % 5) for n, name in enumerate(names)
    ]
    place = District(DISTRICT, tuple(schools), tuple(stops), geographic=True)
    solved = solve(place, Rules(capacity=seats, period=period), Search(iterations=2000, threads=1))
    return replace(solved, name=f"{seats} seats")


def pdf_pages(path):
    """Each page's words, by the PDF reader of Chrome."""
    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]
