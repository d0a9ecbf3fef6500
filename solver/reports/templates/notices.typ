// The families' notices. notices.py builds `data`.
#import "page.typ": *
#show: document-style.with("families' notices")
#set text(size: 11pt)

// A #10 envelope's window is 4 1/2 by 1 1/8 inches, 7/8 inch from the left and 1/2 inch from the
// bottom. A sheet that is folded at the mark can slide in the envelope. The address is in the part
// that always shows, and the rest of what might show is blank. All are measured from the corner.
#let margin = (x: 48pt, top: 36pt, bottom: 54pt)
#let panel-gap = 14pt
#let address-area = (x: 1in, y: 2.52in, width: 3.25in, height: 0.62in)
#let blank-area = (top: 2in, right: 5.5in)
#let fold = 3.75in
#set page(margin: margin)

// Shows the body in the largest type in which it fits this space.
#let fitted(width, height, body, largest: 11) = context {
  let in-size(size) = block(width: width, text(size: size * 1pt, body))
  let size = range(largest, 5, step: -1).find(size => measure(in-size(size)).height <= height)
  block(height: height, clip: size == none, in-size(if size == none { 6 } else { size }))
}

// The top third of a notice, which faces the envelope's window.
#let front-panel(family, labels) = block(width: 100%, height: fold - margin.top, below: 6pt, {
  let at(x, y, body) = place(top + left, dx: x - margin.x, dy: y - margin.top, body)
  let sender = fitted(4.6in, 40pt, largest: 13)[
    #semibold(fill: accent, data.district) \
    #text(size: 0.85em, (labels.office, data.phone).filter(part => part != "").join(" · "))
  ]
  grid(columns: (1fr, auto), sender, if data.logo != "" { box(height: 40pt, logo(56pt)) })
  at(margin.x, 1.12in, heading(level: 1, bookmarked: false, text(size: 22pt, labels.title)))
  at(margin.x, blank-area.top - 0.42in, status-mark(labels.status))
  at(address-area.x, address-area.y, fitted(address-area.width, address-area.height, {
    set par(leading: 0.5em)
    family.window.join(linebreak())
  }))
  let contacts = (
    if family.guardian != "" [#text(fill: muted, labels.guardian) #family.guardian],
    if family.phone != "" [
      #text(fill: muted, labels.phone) #family.phone \
      #text(size: 0.85em, fill: muted, labels.check_phone)
    ],
  )
  at(blank-area.right, address-area.y, fitted(2.2in, 1.1in, largest: 10, contacts.join(parbreak())))
  at(0.25in, fold, line(length: 0.2in, stroke: 0.5pt + muted))
})

#let ride-box(ride) = grid.cell(fill: tint, inset: 8pt)[
  #text(size: 10pt, fill: muted, ride.period) \
  #semibold(size: 14pt)[#ride.bus · #box(ride.time)] \
  #text(size: 10pt, ride.note)
]

// The stop and rides for one of the addresses that a child uses.
#let place-section(place) = block(above: 11pt, breakable: false, sticky: place.rides.len() == 0)[
  #if place.heading != "" [#text(size: 10pt, fill: muted, place.heading) \ ]
  #semibold(size: 13pt, place.where) \
  #place.note
  #if place.rides.len() > 0 {
    block(above: 8pt, grid(columns: (1fr, 1fr), gutter: 10pt, ..place.rides.map(ride-box)))
  }
]

// One ride in the table of a child's week, or the reason that there is none.
#let week-entry(entry, labels, is-narrow) = if entry.bus == "" { text(fill: muted, entry.note) } else [
  #semibold(size: 12pt)[#entry.bus#if is-narrow [\ ] else [ · ]#box(entry.time)] \
  #if entry.where != "" [#entry.where \ ]
  #if entry.crosses [#semibold(size: 9.5pt, fill: warning, labels.across) \ ]
  #text(size: 9.5pt, fill: muted, entry.note)
]

// A line for each set of days on which the child's rides are the same.
#let week-table(week, labels) = {
  set text(size: 10.5pt)
  set par(leading: 5pt, spacing: 9pt)
  let line-cells(line) = {
    let cells = if line.note != "" {
      (table.cell(colspan: week.headings.len(), text(fill: muted, line.note)),)
    } else {
      line.cells.map(entries => table.cell(
        fill: tint,
        entries.map(entry => week-entry(entry, labels, line.cells.len() > 2)).join(parbreak()),
      ))
    }
    (table.cell(breakable: false, semibold(size: 12pt, line.days)), ..cells)
  }
  block(above: 6pt, table(
    columns: (104pt, ..week.headings.map(_ => 1fr)),
    inset: 6pt,
    stroke: row-lines,
    table.header(..(labels.days, ..week.headings).map(semibold)),
    ..week.lines.map(line-cells).flatten(),
  ))
  if week.note != "" { block(above: 8pt, week.note) }
}

#let child-section(child, labels) = block(
  // A week's table may be longer than the rest of a page. Its headings are then repeated.
  breakable: child.week != none and child.week.lines.len() > 3,
  above: panel-gap,
  width: 100%,
)[
  #block(sticky: true, stroke: (top: 0.8pt + ink), inset: (top: 9pt), width: 100%, below: 0pt)[
    #semibold(size: 16pt, child.name) #h(1fr) #box(text(fill: muted, child.school))
    #if child.dates != "" [\ #semibold(child.dates)]
    #if child.must_be_met {
      block(above: 9pt, stroke: 1.2pt + ink, inset: 7pt, radius: 4pt, width: 100%)[
        #semibold(child.met_sentence) #labels.adult_at_stop
      ]
    }
  ]
  #for place in child.places { place-section(place) }
  #if child.week != none { week-table(child.week, labels) }
]

// What the office tells every family.
#let closing(family, labels, message) = {
  let lines = (
    if family.has_rides { labels.be_early },
    if message != "" { message.split("\n").join(linebreak()) },
    if labels.questions != "" { semibold(labels.questions) },
  )
  block(above: 16pt, breakable: false, {
    set par(spacing: 9pt)
    lines.filter(line => line != none).join(parbreak())
  })
}

// All that lies below the fold.
#let lower-part(family, labels, message) = {
  alert-box(family.alert)
  for child in family.children { child-section(child, labels) }
  closing(family, labels, message)
}

// Shrinks the lower part if the office's message would add a second sheet to the envelope.
#let lower-part-fitted(family, labels) = context {
  let whole = lower-part(family, labels, labels.message)
  let width = page.width - 2 * margin.x
  let room = page.height - fold - panel-gap - margin.bottom
  let fits(body, zoom) = measure(body, width: width / zoom).height * zoom <= room
  let zoom = range(100, 60, step: -3).map(percent => percent / 100).find(zoom => fits(whole, zoom))
  if zoom in (1, none) or not fits(lower-part(family, labels, ""), 1) { return whole }
  block(above: panel-gap, breakable: false, height: room, place(top + left, scale(
    zoom * 100%,
    origin: top + left,
    block(width: width / zoom, height: room / zoom, whole),
  )))
}

#for (index, family) in data.families.enumerate() {
  let labels = data.labels.at(family.language)
  let source = (data.district, data.plan, labels.printed, labels.status).filter(part => part != "")
  // Each notice numbers its own pages. This label marks its last one.
  let notice-end = label("last-" + str(index))
  set text(lang: family.language)
  set page(footer: context {
    let last = counter(page).at(notice-end).first()
    footer([#source.join(" · ") \ #labels.private], if last > 1 {
      [#labels.page #counter(page).display() #labels.of #last]
    })
  })
  counter(page).update(1)
  front-panel(family, labels)
  if labels.message == "" { lower-part(family, labels, "") } else { lower-part-fitted(family, labels) }
  [#metadata(none)#notice-end]
}
