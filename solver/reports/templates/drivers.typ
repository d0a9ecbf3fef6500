#import "page.typ": *
#show: document-style.with("drivers' sheets")
#set text(size: 10pt)

// One list in driving order: the turns, then the stop, then the next turns.
#let cells(row) = if "turns" in row {
  let lines = row.turns.map(((turn, far)) => [#turn #h(1fr) #box(text(fill: quiet, far))])
  ([], table.cell(colspan: 4, text(size: 9pt, lines.join(linebreak()))))
} else if "note" in row {
  ([], table.cell(colspan: 4, text(size: 9pt, weight: 600, fill: accent, row.note)))
} else {
  let side = if row.crosses { text(size: 9pt, weight: 600, fill: warning, row.side) } else {
    small(row.side)
  }
  let name = [#text(weight: 600, row.name)#if row.id != "" [ #small[· stop #row.id]]#if (
      row.schools != ""
    ) [ \ #text(size: 9pt, row.schools)]#if (
      row.side != ""
    ) [ \ #side]#if row.care != "" [ \ #text(size: 9pt, weight: 600, fill: accent, row.care)]#if (
      row.riders != ""
    ) [ \ #text(size: 9pt, style: "italic", row.riders)]]
  let bold = text.with(weight: 600)
  (bold(row.number), bold(row.time), name, bold(row.students), row.aboard).map(table.cell.with(
    fill: tint,
    breakable: false,
  ))
}

#let route(bus, trip) = {
  set par(leading: 5pt)
  table(
    columns: (auto, auto, 1fr, auto, auto),
    align: (right, left, left, right, right),
    inset: 4pt,
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt + ink } else { 0.5pt + rule }),
    table.header(..("", "Time", "Stop", bus.count, "Aboard").map(text.with(weight: 600))),
    ..trip.rows.map(cells).flatten(),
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
    // A long list may run over a page; a short one stays with its map.
    let lines = trip.rows.map(row => if "turns" in row { row.turns.len() } else { 1.5 }).sum()
    block(breakable: lines > 24, above: 18pt)[
      #heading(level: 2, bookmarked: false)[#number. #trip.title]
      #block(sticky: true, below: 6pt, small(trip.facts))
      #grid(
        columns: (1fr, 200pt),
        gutter: 12pt,
        route(bus, trip), picture(trip.map, "Map of the trip"),
      )
    ]
  }
  [#metadata(none)#last]
}
