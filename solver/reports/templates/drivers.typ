// The drivers' sheets. drivers_sheets.py builds `data`.
#import "page.typ": *
#import "driver_parts.typ": crew-line
#show: document-style.with("drivers' sheets")
#set text(size: 10pt)

#let detail = text.with(size: 9pt)

// White on black, so that it still stands out on a photocopy.
#let flag(body) = box(fill: ink, inset: (x: 3pt), outset: (y: 2pt), detail(weight: 600, fill: white, body))

// Marks what holds on only some of a sheet's days.
#let days-mark(days) = box(
  stroke: 1pt + ink,
  inset: (x: 3pt),
  outset: (y: 2pt),
  detail(weight: 700, fill: ink, upper(days + " only")),
)

// The cells of a row that spans the table, apart from the column of stop numbers.
#let wide-row(days, body) = (
  [],
  table.cell(colspan: 4, if days == "" { body } else [#days-mark(days) \ #body]),
)

#let direction-cells(row) = {
  let lines = row.directions.map(((instruction, distance)) => {
    show regex("Stop at the railroad crossing|Turn around"): semibold
    [#instruction #h(1fr) #box(text(fill: muted, distance))]
  })
  wide-row(row.days, detail(lines.join(linebreak())))
}

// Keeps a time, a bus number, or a count and its noun from being split across two lines.
#let keep-numbers-whole(body) = {
  show regex("\\(?\\d+:\\d+ [AP]M\\)?[,;]?|bus \\d+\\.?|\\b\\d+ \\p{L}+"): box
  body
}

// A stop's or school's name, with a line under it for each thing that the driver should know.
#let stop-description(row) = {
  let name = semibold(row.name)
  if row.id != "" { name += [ #small[· stop #row.id]] }
  let lines = (name,)
  if row.days != "" { lines.insert(0, days-mark(row.days)) }
  if row.students_by_day != "" { lines.push(detail(weight: 600)[Students · #row.students_by_day]) }
  if row.must_be_met != "" { lines.push(flag(upper(row.must_be_met))) }
  if row.schools != "" { lines.push(detail(keep-numbers-whole(row.schools))) }
  if row.side != "" {
    lines.push(if row.crosses { detail(weight: 600, fill: warning, row.side) } else { small(row.side) })
  }
  if row.rider_notes != "" {
    lines.push(detail(weight: 600, fill: accent, keep-numbers-whole(row.rider_notes)))
  }
  if row.stop_note != "" { lines.push(detail(weight: 600)[Note: #row.stop_note]) }
  if row.riders != "" { lines.push(detail(style: "italic", keep-numbers-whole(row.riders))) }
  lines.join(linebreak())
}

#let stop-cells(row) = {
  let cells = (
    semibold(row.number),
    semibold(row.time),
    stop-description(row),
    semibold(row.students),
    row.on_board,
  )
  cells.map(table.cell.with(fill: tint, breakable: false))
}

// What the driver must know about one child. A long note may run over a page.
#let child-cells(row) = {
  let parts = (
    [#semibold[#row.child#if row.days != "" [ (#row.days only)]:] #row.needs],
    if row.medical_alert != "" { semibold(fill: warning)[MEDICAL ALERT: #row.medical_alert] },
    if row.child_note != "" [Note: #row.child_note],
  )
  let body = detail(parts.filter(part => part != none).join(linebreak()))
  (table.cell(fill: tint, colspan: 2)[], table.cell(fill: tint, colspan: 3, body))
}

#let row-cells(row) = if "directions" in row {
  direction-cells(row)
} else if "child" in row {
  child-cells(row)
} else if "note" in row {
  wide-row(row.days, detail(weight: 600, fill: accent, row.note))
} else {
  stop-cells(row)
}

// One table in driving order: the directions to a stop, then the stop, and so on.
#let trip-table(trip) = {
  set par(leading: 5pt)
  table(
    columns: (auto, auto, 1fr, auto, auto),
    align: (right, left, left, right, right),
    inset: 4pt,
    stroke: row-lines,
    table.header(..("", "Time", "Stop", trip.count_heading, "Aboard").map(semibold)),
    ..trip.rows.map(row-cells).flatten(),
  )
}

// Roughly how many lines of text a row takes.
#let line-count(row) = if "directions" in row {
  row.directions.len()
} else if "child" in row {
  2.5 + (row.medical_alert.len() + row.child_note.len()) / 40
} else if "riders" in row {
  1.5 + (row.must_be_met, row.rider_notes).filter(note => note != "").len() + row.riders.len() / 80 + calc.ceil(row.stop_note.len() / 35)
} else { 1.5 }

#let trip-section(trip, number) = {
  // A long trip may run over a page. A short one stays on one page with its map.
  let is-long = trip.rows.map(row => line-count(row) + int(row.days != "")).sum() > 24
  block(breakable: is-long, above: 18pt)[
    #heading(level: 2, bookmarked: false)[#number. #trip.title]
    #block(sticky: true, below: 6pt, small(trip.facts))
    #grid(
      columns: (1fr, 200pt),
      gutter: 12pt,
      trip-table(trip), picture(trip.map, "Map of the trip"),
    )
  ]
}

#for (index, bus) in data.buses.enumerate() {
  // Each bus numbers its own pages. This label marks its last one.
  let sheet-end = label("last-" + str(index))
  set page(footer: context footer[
    #plan-line \ #privacy-note #data.source
  ][
    #bus.title · page #counter(page).display() of #counter(page).at(sheet-end).first()
  ])
  counter(page).update(1)
  plan-alert
  page-title(bus.title)
  if bus.other_days != "" { block(below: 10pt, text(size: 11pt, bus.other_days)) }
  crew-line(bus.crew)
  tiles(bus.facts.map(((name, value)) => [#small(name) \ #semibold(size: 13pt, value)]))
  block(above: 9pt, semibold(bus.instructions.join(linebreak())))
  for (number, trip) in bus.trips.enumerate(start: 1) {
    trip-section(trip, number)
  }
  [#metadata(none)#sheet-end]
}
