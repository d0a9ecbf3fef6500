"""Units of distance."""

METERS = {"feet": 0.3048, "metres": 1.0, "miles": 1609.344, "kilometres": 1000.0}
"""The meters in one of each unit. The keys are stored values: show them with `choice_label`."""
