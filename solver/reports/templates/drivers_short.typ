// The drivers' short sheets. driver_short_sheets.py builds `data`.
#import "page.typ": *
#import "driver_parts.typ": crew-line
#show: document-style.with("drivers' short sheets")
#set page(margin: (x: 36pt, top: 34pt, bottom: 52pt))

#let days-mark(days) = if days != "" {
  box(stroke: 0.8pt + ink, inset: (x: 2pt), outset: (y: 1.5pt), text(0.9em, weight: 700, fill: ink, upper(days + " only")))
  [ ]
}

// A stop's or school's name, followed by all that the driver should know there.
#let stop-description(row) = {
  let parts = (
    if row.must_be_met != "" {
      box(fill: ink, inset: (x: 2pt), outset: (y: 1.5pt), semibold(fill: white, upper(row.must_be_met)))
    },
    if row.students_by_day != "" { semibold[Students: #row.students_by_day] },
    if row.schools != "" { row.schools },
    if row.side != "" { if row.crosses { semibold(fill: warning, row.side) } else { text(fill: muted, row.side) } },
    if row.rider_notes != "" { semibold(fill: accent, row.rider_notes) },
    if row.stop_note != "" { semibold[Note: #row.stop_note] },
  )
  days-mark(row.days)
  semibold(row.name)
  for part in parts.filter(part => part != none) { text(0.9em)[ · #part] }
}

#let row-cells(row) = if "note" in row {
  ([], table.cell(colspan: 3, breakable: false, text(0.9em, fill: accent)[#days-mark(row.days)#row.note]))
} else {
  (row.number, semibold(row.time), stop-description(row), row.students).map(table.cell.with(breakable: false))
}

#let trip-table(trip) = block(above: 0.9em, table(
  columns: (2.2em, 4.9em, 1fr, auto),
  align: (right, left, left, right),
  inset: (x: 0.35em, y: 0.32em),
  stroke: (_, _) => (bottom: 0.5pt + gridline),
  table.header(
    table.cell(colspan: 3, fill: tint, align: left)[#semibold(1.1em, trip.title) #h(0.5em) #text(0.9em, trip.facts)],
    table.cell(fill: tint, text(0.9em)[Students]),
  ),
  ..trip.rows.map(row-cells).flatten(),
))

#let page-heading(sheet) = {
  set text(size: 9.5pt)
  set block(spacing: 7pt)
  set par(leading: 4.5pt, spacing: 7pt)
  grid(
    columns: (1fr, auto),
    gutter: 8pt,
    align: horizon,
    heading(level: 1, sheet.title),
    stack(dir: ltr, spacing: 8pt, status-mark(data.status), if data.logo != "" { logo(26pt) }),
  )
  if sheet.days != "" { block[#semibold(size: 13pt, sheet.days) #h(6pt) #sheet.other_days] }
  alert-box(data.alert)
  crew-line(sheet.crew)
  tiles(sheet.facts.map(((name, value)) => [#small(name) #semibold(value)]), inset: 6pt)
  block(semibold(sheet.instructions.join(" ")))
}

// The ways to set a page, as (type size, columns), from the easiest to read.
#let settings = ((11pt, 1), (10pt, 1), (9pt, 1), (8.5pt, 1), (9.5pt, 2), (9pt, 2), (8pt, 2), (7pt, 2), (6pt, 2))
#let gutter = 14pt

#for sheet in data.pages {
  set page(footer: footer([#plan-line \ #privacy-note], sheet.title))
  let trips(size) = {
    set text(size: size)
    set par(leading: 0.45em)
    sheet.trips.map(trip-table).join()
  }
  context {
    let width = page.width - 72pt
    let room = page.height - 86pt - 14pt - measure(page-heading(sheet), width: width).height
    let fits((size, count)) = {
      let height = measure(trips(size), width: (width - gutter * (count - 1)) / count).height
      // A second column repeats a trip's heading, and the first may end a row or two short.
      height + 7 * size * (count - 1) <= count * room
    }
    // Nothing is ever left off: what fits in no type that can be read runs over to another page.
    let (size, count) = (..settings.filter(fits), (9pt, 2)).first()
    page-heading(sheet)
    columns(count, gutter: gutter, trips(size))
  }
}
