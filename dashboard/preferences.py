"""The planner's own choices for the dashboard. None of them changes a plan."""

from pydantic import field_validator

from solver.evaluation.display import Display
from solver.model.bound import PROOF_SECONDS
from solver.model.settings import setting


class Preferences(Display):
    bound_seconds: float = setting(
        PROOF_SECONDS,
        "Time for the lower bound",
        "How long to spend proving how few buses are possible, after a solve. 0 turns it off.",
        unit="s",
        between=(0, 86_400),
    )
    tiles: bool = setting(
        False, "Background map", "The tile server learns which area you look at, and nothing else."
    )
    tile_url: str = setting("https://tile.openstreetmap.org/{z}/{x}/{y}.png", "Tile address", "")
    tile_credit: str = setting("© OpenStreetMap contributors", "Tile credit", "")

    overpass_url: str = setting(
        "https://overpass-api.de/api/interpreter",
        "Overpass address",
        'Where "Get streets for this area" asks.',
    )

    @field_validator("overpass_url")
    @classmethod
    def _is_web_address(cls, url: str) -> str:
        if not url.startswith(("https://", "http://")):
            raise ValueError("it must be a web address")
        return url

    @field_validator("tile_url")
    @classmethod
    def _is_tile_template(cls, url: str) -> str:
        if not url.startswith(("https://", "http://")) or not all(f"{{{a}}}" in url for a in "zxy"):
            raise ValueError("it must be a web address with {z}, {x} and {y} in it")
        return url
