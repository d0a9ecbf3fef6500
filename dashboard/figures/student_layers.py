"""Walk zones, hazards and one student's home, as GeoJSON."""

from dashboard.figures.map_layers import Drawing, collection, shape_feature
from solver.io.exports.geojson import Feature, feature
from solver.model.district import District
from solver.model.roster import Student
from solver.reports.palette import school_colours


def walk_layer(district: District, planned: District | None, school: str | None) -> Feature:
    """The district's hazards as they are now, and the zones of the plan: all, or one school's."""
    hazards = district.roster.hazards if district.roster else ()
    features = [shape_feature(own, hazard=own.name) for own in hazards]
    if planned and planned.roster and planned.roster.placement:
        drawing, colours = Drawing(planned), school_colours(planned)
        features += [
            feature(
                "Polygon",
                [list(map(drawing.position, ring))],
                {"zone": own, "colour": colours[own]},
            )
            for own, rings in planned.roster.placement.zones
            for ring in rings
            if school in (None, own)
        ]
    return collection(features)


def home_features(district: District, student: Student) -> list[Feature]:
    """A student's home, or else the guesses at it."""
    drawing = Drawing(district)
    if student.home:
        return [drawing.point(student.home, mark="Home")]
    guesses = enumerate(student.guesses, start=1)
    return [drawing.point(own, mark=f"Guess {number}") for number, own in guesses]
