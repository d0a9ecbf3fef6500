"""A line of the side panel, as `assets/selection.js` draws it."""

from typing import Any

Line = dict[str, Any]


def line(kind: str, *cells: str, **properties: Any) -> Line:
    return {"kind": kind, "cells": cells, **properties}
