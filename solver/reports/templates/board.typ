#import "page.typ": *
#show: document-style.with("school bus plan")
#set page(header: align(right, text(fill: warning, weight: 600, data.private)))
#set page(footer: context footer(source)[
  Page #counter(page).display() of #counter(page).final().first()
])

#let swatch(color) = box(square(size: 7pt, fill: rgb(color)))
#let chart(title, svg) = block(breakable: false)[
  == #title
  #picture(svg, title)
]

// The summary, on one page.
#text(size: 15pt, weight: 600, fill: accent, data.district) \
#text(fill: quiet)[School bus plan#if data.plan != "" [: #data.plan] · #data.date]
#v(-2pt)
#line(length: 100%, stroke: 2pt + rgb("#f5b700"))
#alert
#[
  #show heading: set text(size: 25pt)
  = #data.headline
]
#if data.lead != "" { par(text(size: 12.5pt)[#data.lead #strong(data.caveat)]) }
#if data.conditions != "" { par(text(size: 12.5pt, weight: 600, data.conditions)) }
#if data.fewest != "" { par(text(size: 12.5pt, data.fewest)) }

#block(fill: tint, inset: 13pt, radius: 4pt, width: 100%, tiles(data.key_figures.map(own => [
  #text(fill: quiet, own.label) \
  #text(size: 19pt, weight: 600, own.value)
  #if own.before != "" [\ #small[Baseline: #own.before]]
])))
#if data.estimated != "" { block(above: 6pt, small(data.estimated)) }
#v(4pt)
#picture(data.fleet, "The fleet")
#if data.fleet_caption != "" { block(above: 6pt, small(data.fleet_caption)) }

== In short
#list(spacing: 9pt, ..(data.same_bus, data.changes, data.bells, data.rides, data.assumptions.Money).filter(own => own != ""))

#let day = [
  == #data.day.title
  #grid(
    columns: (1fr, 1.25fr),
    gutter: 16pt,
    [
      #data.day.lead
      #grid(
        columns: (auto, 1fr),
        column-gutter: 8pt,
        row-gutter: 9pt,
        ..for (number, trip) in data.day.trips.enumerate(start: 1) {
          (
            [#swatch(trip.color) *#number*],
            par(leading: 4pt)[#trip.school \ #small[#trip.hours · #trip.students]],
          )
        },
      )
    ],
    picture(data.day_map, "Map of that bus's trips"),
  )
]

// It shrinks to the room that is left, so that long names never push it onto a second page.
#block(above: 18pt, height: 1fr, layout(room => {
  let whole = block(width: room.width, day)
  let fit = calc.min(1, room.height / measure(whole).height)
  place(scale(fit * 100%, origin: top + left, whole))
}))

#pagebreak()
= Where the buses go in the #data.period
#picture(data.map, "Map of every trip")
#block(above: 7pt, small(data.map_caption))

#block(breakable: false, above: 24pt)[
  = How long and how early students ride
  #data.rides
  #grid(
    columns: 2,
    gutter: 18pt,
    chart("Students by length of ride", data.ride_chart),
    chart("Students by time at their stop", data.pickup_chart),
  )
]

#block(breakable: false, above: 24pt)[
  = What sets the number of buses
  #grid(
    columns: 2,
    gutter: 18pt,
    align: horizon,
    picture(data.road_chart, "Buses on the road"),
    [
      A bus can drive several trips in turn, but only one at a time. So the size of the fleet
      follows from the busiest part of the day, more than from the number of students.

      #data.periods
      The chart counts the buses on the road in the #data.busiest, with students or on the way to
      them.
    ],
  )
]

#block(breakable: false, above: 24pt)[
  = Will it run on time?
  #data.reliability.join(" ")
]

#if data.fleet_table.len() > 0 {
  block(breakable: data.fleet_table.len() > 20, above: 24pt)[
    = The fleet
    Each bus is one vehicle all day, and is paid for once.
    #set text(size: 9.5pt)
    #listing(
      (1fr,) + (data.fleet_table.first().len() - 1) * (auto,),
      (x, _) => bottom + if x == 0 { left } else { right },
      data.fleet_table.first(),
      data.fleet_table.slice(1),
    )
  ]
}

#if data.trade_off != none {
  let own = data.trade_off
  block(breakable: false, above: 24pt)[
    = What more buses would buy
    #own.lead
    #align(center, box(width: 58%, chart("Average ride, by fleet", data.trade_off_chart)))
    #listing(
      (auto,) + (own.headings.len() - 2) * (1fr,) + (auto,),
      right,
      own.headings,
      own.rows.enumerate().map(((at, row)) => if at == own.chosen { row.map(strong) } else { row }),
    )
    #block(above: 7pt, small(own.note))
  ]
}

= School by school
#let pickups = data.schools.first().pickup != ""
#[
  #set text(size: 9.5pt)
  #listing(
    (1fr,) + (5 + int(pickups)) * (auto,),
    (x, _) => bottom + if x == 0 { left } else { right },
    ("School", "Bells", "Students", "Buses", [Average \ ride, min], [Longest \ ride, min])
      + int(pickups) * ([Earliest \ pickup],),
    data.schools.map(own => (
      (
        grid(columns: 2, column-gutter: 6pt, align: top, swatch(own.color), own.name),
        own.bells,
        own.students,
        own.buses,
        own.average,
        own.longest,
      )
        + int(pickups) * (own.pickup,)
    )),
    inset: 4pt,
  )
]
#block(above: 7pt, small[A bus that serves several schools is counted at each of them.])

= Bell times
#block(sticky: data.bell_changes.len() > 0, data.bells)
#if data.bell_changes.len() > 0 {
  set text(size: 9.5pt)
  listing(
    (1fr, auto, auto, auto),
    left,
    ("School", "Before", "In this plan", "Change"),
    data.bell_changes.map(own => (own.name, own.before, own.after, own.change)),
    inset: 4pt,
  )
}
#if data.bell_curve.len() > 0 {
  block(breakable: false)[
    The fewest buses that were found with each number of schools moved. The last row is this plan.
    #set text(size: 9.5pt)
    #box(width: 55%, listing((1fr, 1fr, 1fr), right, data.bell_curve.first(), data.bell_curve.slice(1), inset: 4pt))
  ]
}

#let numbers = (x, _) => if x == 0 { left } else { right }
#block(breakable: false, above: 24pt)[
  #if data.baseline == none [
    = The plan in figures
    No baseline was given, so this report compares the plan with no other.
    #listing((2fr, 1fr), numbers, ("Figure", "This plan"), data.figures)
  ] else [
    = Against the baseline
    #if data.caveat != "" { strong(data.caveat) }
    #listing(
      (2fr, 1.4fr, 1fr, 1fr),
      numbers,
      ("Figure", data.baseline, "This plan", "Change"),
      data.figures + data.differences.map(((rule, ..both)) => ("Rule: " + rule, ..both, "")),
    )
  ]
]

#block(breakable: false, above: 24pt)[
  = What the figures assume
  #v(4pt)
  #grid(
    columns: (auto, 1fr),
    column-gutter: 16pt,
    row-gutter: 10pt,
    ..data.assumptions.pairs().map(((topic, told)) => (strong(topic), told)).flatten(),
  )
]

#if data.notes.len() > 0 [
  = Notes on single stops and trips
  #list(..data.notes)
]
