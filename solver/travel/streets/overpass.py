"""Download a box's streets from the Overpass API. The request holds the box and nothing else."""

import html
import re
import time
from importlib.metadata import version
from pathlib import Path

import requests

from solver.model.errors import InputError
from solver.runtime.progress import Progress
from solver.travel.streets.area import Box
from solver.travel.streets.osm import FOOTWAYS, RAILWAYS, ROADS

QUERY_SECONDS = 180
BACK_OFF_SECONDS = 30, 60, 120
BUSY = 429, 504
"""Too many requests from this address, and too little room on the server."""
LARGEST_SQUARE_DEGREES = 1.0
LARGEST_BYTES = 1_000_000_000
"""What the public servers ask one user to stay under in a day."""
WAY_OUT = "Try again later, or download an extract of your region and use that."


def query_for(box: Box, *, walking: bool = False) -> str:
    """With `walking`, for footways and addresses too."""
    more = f'way[highway~"^({"|".join(FOOTWAYS)})$"];way["addr:interpolation"];'
    more += f'way[railway~"^({"|".join(RAILWAYS)})$"];way[waterway=stream];'
    more += 'nw["addr:housenumber"];nw["addr:housename"];'
    return (
        f"[out:xml][timeout:{QUERY_SECONDS}][bbox:{box.south},{box.west},{box.north},{box.east}];"
        f'(way[highway~"^({"|".join(ROADS)})$"];way[natural~"^(water|coastline)$"];'
        f'way[waterway~"^(river|riverbank|canal)$"];way[leisure=park];{more * walking}'
        'relation[type~"^restriction"];relation[natural=water];);(._;>;);out body qt;'
    )


def download(
    url: str, box: Box, target: Path, progress: Progress, *, walking: bool = False
) -> None:
    """Save a box's streets to a file, trying again while the server is busy."""
    if (box.east - box.west) * (box.north - box.south) > LARGEST_SQUARE_DEGREES:
        raise InputError(
            "This district is too large to ask Overpass for. Download an extract of your region "
            "and use that."
        )
    try:
        for pause in *BACK_OFF_SECONDS, None:
            progress.checkpoint(0)
            with requests.post(
                url,
                data={"data": query_for(box, walking=walking)},
                stream=True,
                timeout=(15, QUERY_SECONDS + 30),
                headers={"User-Agent": f"Bellroute/{version('bellroute')}"},
                allow_redirects=False,
            ) as reply:
                if reply.status_code == requests.codes.ok:
                    _save(reply, target, progress)
                    return
                if reply.status_code not in BUSY:
                    raise InputError(
                        f"Overpass refused the request ({reply.status_code} {reply.reason}). "
                        f"{WAY_OUT}"
                    )
                asked = reply.headers.get("Retry-After", "")
            if pause is not None:
                _wait(int(asked) if asked.isdecimal() else pause, progress)
    except requests.RequestException as error:
        raise InputError(
            f"Overpass could not be reached at {url} ({type(error).__name__}). {WAY_OUT}"
        ) from None
    raise InputError(f"Overpass is still busy after {len(BACK_OFF_SECONDS) + 1} tries. {WAY_OUT}")


def _wait(seconds: float, progress: Progress) -> None:
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        progress.checkpoint(0)
        time.sleep(0.1)


def _save(reply: requests.Response, target: Path, progress: Progress) -> None:
    """A query that fails after its answer has begun says so only in a remark at the end."""
    size, tail = 0, b""
    with target.open("wb") as file:
        for chunk in reply.iter_content(2**16):
            size, tail = size + file.write(chunk), (tail + chunk)[-4000:]
            progress.checkpoint(size / (size + 2e7))  # the length is not known in advance
            if size > LARGEST_BYTES:
                raise InputError(f"Overpass's answer is too large. {WAY_OUT}")
    ending = tail.decode(errors="replace")
    if remark := re.search(r"<remark>\s*(runtime error.*?)\s*</remark>", ending, re.DOTALL):
        raise InputError(
            f"Overpass did not finish: {html.unescape(remark[1]).rstrip('.')}. {WAY_OUT}"
        )
    if "</osm>" not in ending:
        raise InputError(f"Overpass's answer is incomplete, or is not map data. {WAY_OUT}")
