"""How figures are shown, on screen and on paper. None of it changes a plan."""

from typing import Literal

from solver.evaluation.costs import Costs
from solver.model.settings import setting
from solver.model.units import METERS
from solver.model.wording import clock


class Display(Costs):
    """Prices, units, the clock and the paper size."""

    distance_unit: Literal["miles", "kilometres"] = setting("miles", "Distances", "")
    clock: Literal["12-hour", "24-hour"] = setting("12-hour", "Clock", "")
    paper: Literal["letter", "a4"] = setting("letter", "Paper", "For the report and the sheets.")

    def time(self, seconds: float) -> str:
        return clock(seconds, twelve_hour=self.clock == "12-hour")

    def distance(self, meters: float) -> float:
        return meters / METERS[self.distance_unit]
