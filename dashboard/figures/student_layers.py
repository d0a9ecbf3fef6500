"""Walk zones, hazards and one student's home, as GeoJSON."""

from dashboard.figures.map_layers import Drawing, collection, shape_feature
from solver.io.exports.geojson import Feature, feature
from solver.model.district import District
from solver.model.keys import Key
from solver.model.roster import Student
from solver.reports.palette import school_colors


def walk_layer(district: District, school: Key | None) -> Feature:
    """The district's hazards, and the walk zones of its plan: all, or one school's."""
    hazards = district.roster.hazards if district.roster else ()
    features = [shape_feature(own, hazard=own.name) for own in hazards]
    if district.roster and district.roster.placement:
        drawing, colors = Drawing(district), school_colors(district)
        features += [
            feature(
                "Polygon",
                [list(map(drawing.position, ring))],
                {"zone": own, "color": colors[own]},
            )
            for own, rings in district.roster.placement.zones
            for ring in rings
            if school in (None, district.school(own).key)
        ]
    return collection(features)


def home_features(district: District, student: Student) -> list[Feature]:
    """Mark each of a student's places, or else the guesses at it."""
    drawing, features = Drawing(district), []
    for number, place in enumerate(student.places):
        if place.point:
            features.append(drawing.point(place.point, mark="Other address" if number else "Home"))
        guesses = enumerate(place.guesses, start=1)
        features += [drawing.point(guess, mark=f"Guess {count}") for count, guess in guesses]
    return features
