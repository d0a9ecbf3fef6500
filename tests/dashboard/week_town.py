"""A small district with a little of everything that a week can have."""

from dataclasses import replace

from solver.model.scenario import Scenario
from solver.model.school import Times
from solver.model.sessions import in_session, make_session, make_shuttle, with_shuttle_ride
from tests.dashboard.tabs import QUICK
from tests.districts import AM, HOUR, PM, district, minute_rules, school
from tests.solver.students.rosters import student_at
from tests.weeks import with_delay, with_early_wednesday, with_second_home, with_students


def week_town():
    """Return a scenario with no plan, whose days are Mon-Tue, Wed, Thu-Fri and a two-hour delay.

    Wednesday ends two hours early. Ada has a second home on Thursday and Friday, and Ben takes a
    shuttle on those days. Eve's class ends at 11:00, and Finn's starts at noon.
    """
    alder = replace(school("A", 0, start_time=AM, end_time=PM), name="Alder School")
    birch = replace(school("B", 10, start_time=AM + HOUR, end_time=PM + HOUR), name="Birch School")
    morning = make_session(alder, "Morning class", Times(AM, 11 * HOUR))
    afternoon = make_session(alder, "Afternoon class", Times(12 * HOUR, PM))
    shuttle = make_shuttle(alder, birch, 13 * HOUR, 13.5 * HOUR)
    ada, ben, cal, dee, eve, finn = (
        student_at(number, home, school_id, address, name=name, grade=grade)
        for number, (name, address, home, school_id, grade) in enumerate(
            [
                ("Ada Quill", "12 Ash St", (4, 3), "A", 3),
                ("Ben Reed", "7 Elm St", (6, -2), "A", 5),
                ("Cal Stone", "3 Fir Rd", (14, 0), "B", 6),
                ("Dee Tate", "88 Oak Ave", (12, 4), "B", 7),
                ("Eve Vance", "5 Pine Ct", (7, 5), "A", 0),
                ("Finn Webb", "21 Yew Ln", (3, -5), "A", 0),
            ],
            start=1,
        )
    )
    students = [
        with_second_home(ada, (-5, 2), "RF", "40 Larch Dr"),
        with_shuttle_ride(ben, shuttle, "RF"),
        cal,
        dee,
        in_session(eve, morning),
        in_session(finn, afternoon),
    ]
    town = district([alder, birch], [], yard=(2, 7))
    town = with_students(town, students, morning, afternoon, shuttle, places_stops=False)
    return Scenario(with_delay(with_early_wednesday(town)), minute_rules(), QUICK)
