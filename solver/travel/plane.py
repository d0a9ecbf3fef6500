"""Euclidean or Manhattan travel on a plane."""

import numpy as np

from solver.model.district import Period
from solver.model.rules import PLANE_MPH
from solver.model.units import METERS
from solver.travel.interface import Approaches, Floats, Travel


class PlaneTravel(Travel):
    source = "plane"
    usual_mph = PLANE_MPH

    def meters(self, origins: Approaches, destinations: Approaches, _period: Period) -> Floats:
        x, y = self.points.T
        across, up = x[origins] - x[destinations], y[origins] - y[destinations]
        on_grid = self.rules.distance == "manhattan"
        length: Floats = np.abs(across) + np.abs(up) if on_grid else np.sqrt(across**2 + up**2)
        return length * METERS[self.rules.plane_unit]
