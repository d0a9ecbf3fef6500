// A cover's sheets. cover_sheets.py builds `data`.
#import "page.typ": *
#show: document-style.with("cover sheets")

#let opening(title, days) = {
  plan-alert
  page-title(title, size: 22pt)
  if days != "" { block(below: 8pt, semibold(size: 12pt, days)) }
}

#let dispatcher-page(day) = {
  set page(footer: footer(plan-line, none))
  opening(day.title, day.days)
  list(..day.sentences)
  set text(size: 9.5pt)
  data-table((auto, auto, 1fr, 1fr, auto, auto), (left, right, left, left, right, right), day.headings, day.rows, inset: 3.5pt)
  small(day.lateness)
  counter(page).update(0)
}

#let call-cells(row) = {
  let cell = table.cell.with(breakable: false, fill: if row.is_new { luma(228) })
  let place = {
    if row.is_new { semibold[NEW: #row.name] } else if row.is_school { semibold(row.name) } else { row.name }
    if row.riders != "" { linebreak(); row.riders }
  }
  if row.directions.len() > 0 {
    ([], [], table.cell(colspan: 3, text(size: 9pt, style: "italic", row.directions.join(" "))))
  }
  (cell(semibold(row.time)), cell(small(row.usual)), cell(place), cell(text(size: 8.5pt, row.notes)), cell(row.count))
}

#let trip-section(trip) = {
  heading(level: 2, bookmarked: false, trip.title)
  block(sticky: trip.rows.len() > 0, below: 6pt, trip.facts)
  if trip.rows.len() > 0 {
    set text(size: 9.5pt)
    table(
      columns: (50pt, 46pt, 1.2fr, 1fr, auto),
      align: (right, right, left, left, right),
      inset: (x: 5pt, y: 3.5pt),
      stroke: row-lines,
      table.header(..("Time", "Usually", "Stop", "Notes", "Students").map(semibold)),
      ..trip.rows.map(call-cells).flatten(),
    )
  }
}

#let driver-sheet(bus, days) = {
  set page(
    header: context {
      if counter(page).get().first() > 1 { small[#bus.title, continued] }
    },
    footer: footer([#plan-line \ #privacy-note #data.source], none),
  )
  opening(bus.title, days)
  tiles(bus.facts.map(((label, value)) => [#small(label) \ #semibold(size: 12pt, value)]))
  list(..bus.instructions)
  for trip in bus.trips { trip-section(trip) }
  // The next sheet starts again at page 1, so that its first page is not marked "continued".
  counter(page).update(0)
}

#for day in data.days {
  dispatcher-page(day)
  for bus in day.buses { driver-sheet(bus, day.days) }
}
