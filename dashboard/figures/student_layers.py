"""Walk zones, hazards and one student's home, as GeoJSON. `assets/students.js` styles them."""

from dashboard.figures.map_layers import Drawing, collection, shape_feature
from solver.io.exports.geojson import Feature, feature
from solver.model.district import District, Stop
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


def student_layer(district: District, student: Student, stop: Stop | None) -> Feature:
    drawing = Drawing(district)
    if student.home is None:
        guesses = enumerate(student.guesses, start=1)
        return collection(drawing.point(own, mark=f"Guess {number}") for number, own in guesses)
    features = [drawing.point(student.home, mark="Home")]
    if stop and (point := (stop.x, stop.y)) != student.home:
        features += [drawing.line([student.home, point]), drawing.point(point, mark="Stop")]
    return collection(features)
