"""Walk zones, hazards and one student's home, as GeoJSON for the map."""

from dashboard.figures.map_layers import MapProjection, feature_collection, shape_feature
from solver.io.exports.geojson import Feature, feature
from solver.model.district import District
from solver.model.keys import Key
from solver.model.student import Student
from solver.reports.palette import school_colors


def walk_layer(district: District, school_key: Key | None) -> Feature:
    """Return the GeoJSON of walking hazards, and of the zones in which students walk to school.

    With a `school_key`, only the zone of the school with that id is included. Zones exist once
    stops are placed.
    """
    if not district.roster:
        return feature_collection([])
    features = [shape_feature(hazard, hazard=hazard.name) for hazard in district.roster.hazards]
    if district.roster.placement:
        drawing, colors = MapProjection(district), school_colors(district)
        for school_id, rings in district.roster.placement.zones:
            for ring in rings:
                if school_key in (None, district.real_school(school_id).key):
                    outline = [drawing.position(point) for point in ring]
                    properties = {"zone": school_id, "color": colors[school_id]}
                    features.append(feature("Polygon", [outline], properties))
    return feature_collection(features)


def home_features(district: District, student: Student) -> list[Feature]:
    """Return a map marker for each of a student's addresses, or for the guesses at where it is."""
    drawing = MapProjection(district)
    features = []
    for place in student.places:
        if place.point:
            is_home = place.is_home and place == student.home
            features.append(drawing.point(place.point, mark="Home" if is_home else "Other address"))
        for number, guess in enumerate(place.guesses, start=1):
            features.append(drawing.point(guess, mark=f"Guess {number}"))
    return features
