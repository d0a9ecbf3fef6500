"""Estimated travel on latitude and longitude: great circles times a detour factor."""

from functools import cached_property

import numpy as np

from solver.model.district import Period
from solver.model.rules import ESTIMATE_MPH
from solver.travel.interface import Approaches, Floats, Travel

EARTH_RADIUS_METERS = 6_371_008.8


class GlobeTravel(Travel):
    source = "estimate"
    usual_mph = ESTIMATE_MPH

    @cached_property
    def _unit_vectors(self) -> Floats:
        longitude, latitude = np.radians(self.points.T)
        ring = np.cos(latitude)
        return np.array([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])

    def meters(self, origins: Approaches, destinations: Approaches, _period: Period) -> Floats:
        chord = np.sqrt(
            sum((axis[origins] - axis[destinations]) ** 2 for axis in self._unit_vectors)
        )
        across = 2 * EARTH_RADIUS_METERS * self.rules.detour_factor
        meters: Floats = across * np.arcsin(np.minimum(chord / 2, 1))
        return meters

    def flat_points(self) -> Floats:
        east_scale = np.cos(np.radians(np.median(self.points[:, 1])))
        flat: Floats = self.points * np.array([east_scale, 1.0])
        return flat
