#import "page.typ": *
#show: document-style.with("drivers' sheets")
#set text(size: 10pt)

#let stops(bus, trip) = listing(
  (auto, auto, 1fr, auto, auto),
  (right, right, left, right, right),
  ("", "Time", "Stop", bus.count, "Aboard"),
  trip.rows.map(row => {
    let weight = if row.number == "" { 600 } else { 400 }
    let name = [#row.name#if row.id != "" [ #small[· stop #row.id]]]
    (row.number, row.time, name, row.students, row.aboard).map(text.with(weight: weight))
  }),
  inset: 4pt,
)

#let directions(trip) = if trip.directions.len() > 0 {
  set text(size: 8.5pt)
  set par(leading: 4.5pt)
  listing(
    (1fr, 3.2fr),
    left,
    ("Directions to", ""),
    trip.directions.map(((towards, steps)) => (
      text(weight: 600, towards),
      steps.map(((turn, far)) => [#turn #text(fill: quiet)[(#far)]]).join(" "),
    )),
    inset: 3.5pt,
  )
}

#for (index, bus) in data.buses.enumerate() {
  let last = label("last-" + str(index))
  set page(footer: context footer[
    #source \ Keep this sheet private: it says where children wait. #data.source
  ][
    #bus.title · page #counter(page).display() of #counter(page).at(last).first()
  ])
  counter(page).update(1)
  alert
  [
    #show heading: set text(size: 24pt)
    = #bus.title
  ]
  block(fill: tint, inset: 10pt, radius: 4pt, width: 100%, tiles(bus.facts.map(((name, value)) => [
    #small(name) \ #text(size: 13pt, weight: 600, value)
  ])))
  for (number, trip) in bus.trips.enumerate(start: 1) {
    // A long list of stops may run over a page; a short one stays with its map.
    block(breakable: trip.rows.len() > 16, above: 18pt)[
      #heading(level: 2, bookmarked: false)[#number. #trip.title]
      #block(sticky: true, below: 6pt, small(trip.facts))
      #grid(
        columns: (1fr, 200pt),
        gutter: 12pt,
        stops(bus, trip), picture(trip.map, "Map of the trip"),
      )
    ]
    directions(trip)
  }
  [#metadata(none)#last]
}
