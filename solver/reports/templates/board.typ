// The school board's report. briefing.py and board.py build `data`.
#import "page.typ": *
#show: document-style.with("school bus plan")
#set page(header: align(right, semibold(fill: warning, data.private)))
#set page(footer: context footer(plan-line)[
  Page #counter(page).display() of #counter(page).final().first()
])

#let swatch(color) = box(square(size: 7pt, fill: rgb(color)))
#let caption(body) = block(above: 7pt, small(body))
#let chart(title, svg) = block(breakable: false)[
  == #title
  #picture(svg, title)
]
// A part of the report that stays on one page, unless it is `breakable`.
#let section(body, breakable: false) = block(breakable: breakable, above: 24pt, body)
// The alignment for a table with names in its first column and numbers in the rest.
#let names-then-numbers(x, _) = bottom + if x == 0 { left } else { right }

// The first page is a summary that can stand alone.

#semibold(size: 15pt, fill: accent, data.district) \
#text(fill: muted)[School bus plan#if data.plan != "" [: #data.plan] · #data.date]
#v(-2pt)
#line(length: 100%, stroke: 2pt + rgb("#f5b700"))
#plan-alert
#page-title(data.headline, size: 25pt)
#if data.lead + data.caveat != "" { par(text(size: 12.5pt)[#data.lead #strong(data.caveat)]) }
#if data.conditions != "" { par(semibold(size: 12.5pt, data.conditions)) }
#if data.fewest != "" { par(text(size: 12.5pt, data.fewest)) }

#let key-figure-tile(key-figure) = [
  #text(fill: muted, key-figure.label) \
  #semibold(size: 17pt, key-figure.value)
  #if key-figure.note != "" [\ #small(key-figure.note)]
  #if key-figure.before != "" [\ #small[Baseline: #key-figure.before]]
]
#tiles(data.key_figures.map(key-figure-tile), inset: 13pt)
#block(above: 6pt, small[#data.on_time #data.estimated])
#v(4pt)
#picture(data.fleet, "The fleet")
#if data.fleet_caption != "" { block(above: 6pt, small(data.fleet_caption)) }

== Key points
#let key-points = (data.week_in_short, data.same_bus, data.changes, data.bells, data.rides, data.assumptions.Costs)
#list(spacing: 9pt, ..key-points.filter(point => point != ""))

#let trip-cells(number, trip) = (
  [#swatch(trip.color) *#number*],
  par(leading: 4pt)[#trip.school \ #small[#trip.hours · #trip.students]],
)
#let example-bus = [
  == #data.example_bus.title
  #grid(
    columns: (1fr, 1.25fr),
    gutter: 16pt,
    [
      #data.example_bus.lead
      #grid(
        columns: (auto, 1fr),
        column-gutter: 8pt,
        row-gutter: 9pt,
        ..for (number, trip) in data.example_bus.trips.enumerate(start: 1) {
          trip-cells(number, trip)
        },
      )
    ],
    picture(data.bus_map, "Map of that bus's trips"),
  )
]

// The example shrinks to the space that is left, so that long names never push it to a second page.
#block(above: 18pt, height: 1fr, layout(space => {
  let height = measure(block(width: space.width, example-bus)).height
  let full-size = block(width: space.width, height: height, example-bus)
  let factor = calc.min(1, space.height / height)
  place(scale(factor * 100%, origin: top + left, full-size))
}))

#pagebreak()

// The remaining pages give the details.

= Where the buses go in the #data.period
#picture(data.map, "Map of every trip")
#caption(data.map_caption)

#if data.week != none {
  section[
    = The school week
    #data.week.lead
    #set text(size: 9.5pt)
    #let align = (left, left, right, right, right)
    #data-table((1fr, 1fr, auto, auto, auto), align, data.week.headings, data.week.rows)
    #caption(data.week.note)
  ]
}

#section[
  = How long and how early students ride
  #data.rides
  #grid(
    columns: 2,
    gutter: 18pt,
    chart("Students by length of ride", data.ride_chart),
    chart("Students by time at their stop", data.pickup_chart),
  )
]

#section[
  = What determines the number of buses
  #grid(
    columns: 2,
    gutter: 18pt,
    align: horizon,
    picture(data.road_chart, "Buses on the road"),
    [
      A bus can drive several trips, one after another. So the number of buses depends more on the
      busiest time of day than on the number of students.

      #if data.periods != "" [#data.periods ]The chart shows how many buses are on the road in the #data.busiest, with students or driving
      empty.#if data.busiest_days != "" [ It shows #data.busiest_days.]
    ],
  )
]

#section[
  = Will it run on time?
  #data.reliability.map(par).join()
]

#if data.fleet_table.len() > 0 {
  let (headings, ..rows) = data.fleet_table
  section(breakable: data.fleet_table.len() > 20)[
    = The fleet
    Each bus is counted and paid for once, however many trips it drives in a day.
    #set text(size: 9.5pt)
    #data-table((1fr,) + (headings.len() - 1) * (auto,), names-then-numbers, headings, rows)
  ]
}

// A table with a row for each of several plans, of which one may be in bold, and its note.
#let options-table(options, columns, align: right) = {
  let rows = for (index, row) in options.rows.enumerate() {
    (if index == options.chosen { row.map(strong) } else { row },)
  }
  data-table(columns, align, options.headings, rows)
  caption(options.note)
}

#if data.ways_to_save != none {
  section(breakable: data.ways_to_save.rows.len() > 5)[
    = Ways to save
    #data.ways_to_save.lead
    #set text(size: 9pt)
    #options-table(
      data.ways_to_save,
      (1fr, auto, 50pt, 50pt, 46pt, 2.3fr),
      align: (left, right, right, right, right, left),
    )
  ]
}

#if data.on_time_cost != none {
  section[
    = What being on time costs
    #data.on_time_cost.lead
    #set text(size: 9.5pt)
    #options-table(data.on_time_cost, (auto, 0.6fr, 1fr, 1fr, auto, auto, auto))
  ]
}

#if data.trade_off != none {
  let columns = (auto,) + (data.trade_off.headings.len() - 2) * (1fr,) + (auto,)
  section[
    = What more buses would buy
    #data.trade_off.lead
    #align(center, box(width: 58%, chart("Average ride by number of buses", data.trade_off_chart)))
    #options-table(data.trade_off, columns)
  ]
}

#section(breakable: data.schools.len() > 8)[
  = School by school
  #{
    set text(size: 9.5pt)
    // A plan with no morning has no pickups.
    let has-pickups = data.schools.any(school => school.pickup != "")
    let headings = (
      "School",
      "Bell times",
      "Students",
      "Buses",
      [Average \ ride (min)],
      [Longest \ ride (min)],
    )
    if has-pickups { headings.push([Earliest \ pickup]) }
    let school-row(school) = {
      // A session or a shuttle has no color, and stands under its school.
      let name = if "color" in school {
        grid(columns: 2, column-gutter: 6pt, align: top, swatch(school.color), school.name)
      } else { pad(left: 22pt, text(fill: muted, school.name)) }
      let row = (name, school.bells, school.students, school.buses, school.average, school.longest)
      if has-pickups { row.push(school.pickup) }
      row
    }
    data-table(
      (1fr,) + (headings.len() - 1) * (auto,),
      names-then-numbers,
      headings,
      data.schools.map(school => (school, ..school.parts).map(school-row)),
      inset: 4pt,
    )
  }
  #caption(data.schools_note)
]

#if data.gains_and_losses != none {
  let part = data.gains_and_losses
  let counts-table((headings, ..rows)) = {
    set text(size: 9.5pt)
    let columns = (1fr,) + (headings.len() - 1) * (if headings.len() > 4 { 41pt } else { 70pt },)
    data-table(columns, names-then-numbers, headings, rows, inset: 3pt)
  }
  section[
    = Who gains and who loses
    #part.lead
    #counts-table(part.kinds)
    #caption(part.note)
  ]
  if part.schools.len() > 0 {
    section(breakable: part.schools.len() > 20)[
      == Students who gain and lose, by school
      #counts-table(part.schools)
    ]
  }
}

= Bell times
#block(sticky: data.bell_changes.len() > 0, data.bells)
#if data.bell_changes.len() > 0 {
  set text(size: 9.5pt)
  data-table(
    (1fr, auto, auto, auto),
    left,
    ("School", "Before", "In this plan", "Change"),
    data.bell_changes.map(school => (school.name, school.before, school.after, school.change)),
    inset: 4pt,
  )
}
#if data.bell_curve.len() > 0 {
  let (headings, ..rows) = data.bell_curve
  block(breakable: false)[
    Each row shows the fewest buses found when that many schools change their bell times. The last
    row is this plan.
    #set text(size: 9.5pt)
    #box(width: 55%, data-table((1fr, 1fr, 1fr), right, headings, rows, inset: 4pt))
  ]
}

#let label-then-values(x, _) = if x == 0 { left } else { right }
#section[
  #if data.baseline == none [
    = The plan in numbers
    #if data.caveat != "" { data.caveat } else [
      No other plan was chosen as a baseline, so this report makes no comparison.
    ]
    #data-table((2fr, 1fr), label-then-values, ("Measure", "This plan"), data.figures)
  ] else [
    = Compared with the baseline
    #if data.split.len() > 0 {
      let (headings, ..rows) = data.split
      data-table((3.4fr, 1fr, 1fr), label-then-values, headings, rows)
      text(size: 9.5pt, data.split_note)
    } else { strong(data.caveat) }
    #let rule-rows = data.differences.map(((rule, ..values)) => ("Rule: " + rule, ..values, ""))
    #data-table(
      (2fr, 1.4fr, 1fr, 1fr),
      label-then-values,
      ("Measure", data.baseline, "This plan", "Change"),
      data.figures + rule-rows,
    )
  ]
]

#section[
  = What the figures assume
  #v(4pt)
  #grid(
    columns: (auto, 1fr),
    column-gutter: 16pt,
    row-gutter: 10pt,
    ..for (topic, paragraph) in data.assumptions { (strong(topic), paragraph) },
  )
]

#if data.notes.len() > 0 {
  section(breakable: data.notes.len() > 8)[
    = Notes on individual stops and trips
    #list(..data.notes)
  ]
}
