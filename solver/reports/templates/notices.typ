// The families' notices. notices.py builds `data`.
#import "page.typ": *
#show: document-style.with("families' notices")
#set text(size: 12pt)
#set page(footer: footer(
  [#plan-line \ Please keep this notice private. It shows where children wait for the bus.],
  none,
))

#let ride-box(ride) = block(fill: tint, inset: 10pt, radius: 4pt, width: 100%)[
  #text(size: 10pt, fill: muted, ride.period) \
  #semibold(size: 16pt)[#ride.bus · #ride.time] \
  #text(size: 10pt, ride.note)
]

// The stop and rides for one of the addresses that a child uses.
#let place-section(place) = block(above: 14pt)[
  #if place.heading != "" [#text(size: 10pt, fill: muted, place.heading) \ ]
  #semibold(size: 14pt, place.where) \
  #place.note
  #if place.rides.len() > 0 {
    grid(columns: (1fr, 1fr), gutter: 10pt, ..place.rides.map(ride-box))
  }
]

// One ride in the table of a child's week, or the reason that there is none.
#let week-entry(entry) = if entry.bus == "" { text(fill: muted, entry.note) } else [
  #semibold(size: 12pt)[#entry.bus · #box(entry.time)] \
  #if entry.where != "" [#entry.where \ ]
  #if entry.crosses [#semibold(size: 9.5pt, fill: warning)[Bus stops across the street] \ ]
  #text(size: 9.5pt, fill: muted, entry.note)
]

// A line for each set of days on which the child's rides are the same.
#let week-table(week) = {
  set text(size: 10.5pt)
  set par(leading: 5pt, spacing: 9pt)
  let line-cells(line) = {
    let cells = if line.note != "" {
      (table.cell(colspan: week.headings.len(), text(fill: muted, line.note)),)
    } else {
      line.cells.map(entries => table.cell(fill: tint, entries.map(week-entry).join(parbreak())))
    }
    (table.cell(breakable: false, semibold(size: 12pt, line.days)), ..cells)
  }
  block(above: 14pt, table(
    columns: (104pt, ..week.headings.map(_ => 1fr)),
    inset: 7pt,
    stroke: row-lines,
    table.header(..("Days", ..week.headings).map(semibold)),
    ..week.lines.map(line-cells).flatten(),
  ))
  if week.note != "" { block(above: 8pt, week.note) }
}

#let child-section(child) = block(
  // A week with many different days may be longer than a page.
  breakable: child.week != none and child.week.lines.len() > 5,
  above: 22pt,
  stroke: (top: 0.8pt + ink),
  inset: (top: 12pt),
  width: 100%,
)[
  #semibold(size: 16pt, child.name) #h(1fr) #text(fill: muted, child.school)

  #for place in child.places { place-section(place) }
  #if child.week != none { week-table(child.week) }
  #if child.must_be_met {
    block(above: 10pt, stroke: 1.2pt + ink, inset: 8pt, radius: 4pt, width: 100%)[
      #semibold[#child.name must be met.] An adult must be at the stop when the bus arrives.
    ]
  }
]

#for family in data.families {
  pagebreak(weak: true)
  plan-alert
  alert-box(family.alert)
  semibold(size: 13pt, fill: accent, data.district)
  heading(level: 1, bookmarked: false, text(size: 24pt)[Getting to and from school])
  let addressee = (
    if family.address != "" [For the family at #family.address],
    if family.guardian != "" [Parent or guardian: #family.guardian],
    if family.phone != "" [Phone: #family.phone #small[If this is wrong, please tell the transportation office.]],
  )
  addressee.filter(line => line != none).join(linebreak())
  for child in family.children { child-section(child) }
  if family.has_rides {
    block(above: 22pt)[
      Please be at the stop #data.early_minutes minutes early. Times may vary a little with traffic.
    ]
  }
}
