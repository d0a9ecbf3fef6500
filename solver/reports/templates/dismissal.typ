// One school's dismissal lists. dismissal_lists.py builds `data`.
#import "page.typ": *
#show: document-style.with("dismissal lists")
#set text(size: 10pt)

#let school = data.school

#let bus-table(bus) = block(breakable: bus.rows.len() > 12, above: 12pt, table(
  columns: (1.1fr, 40pt, 1.3fr, 0.7fr),
  inset: (x: 5pt, y: 3.2pt),
  stroke: (_, _) => (bottom: 0.5pt + gridline),
  // The bus is named again on each page that its students run over.
  table.header(
    table.cell(colspan: 4, fill: tint, inset: 6pt)[#semibold(size: 13pt, bus.title) #h(8pt) #bus.facts],
    ..("Student", "Grade", "Stop", "Needs").map(small),
  ),
  ..bus.rows.flatten().map(table.cell.with(breakable: false)),
))

#let name-table(rows) = columns(2, gutter: 22pt, data-table(
  (1fr, auto, auto, auto),
  (left, left, right, right),
  ("Student", "Grade", "Bus", "Leaves"),
  rows.map(((name, grade, bus, time)) => (name, grade, semibold(bus), time)),
  inset: 3.2pt,
))

// Each list starts a page, and every page names its school and days.
#let list-pages(part, order, body) = {
  let subtitle = ("Dismissal list", order, part.days).filter(words => words != "").join(" · ")
  set page(
    header: context if counter(page).get().first() > 1 { small[#school.name · #subtitle, continued] },
    footer: footer([#plan-line \ Keep this list private. It names children, and says how they go home.], none),
  )
  plan-alert
  page-title(school.name, size: 20pt)
  block(below: 8pt, semibold(size: 13pt, subtitle))
  let phone = if data.phone != "" { "Transportation office: " + data.phone + "." } else { "" }
  block(below: 12pt, (part.other_days + " " + phone).trim())
  body
  counter(page).update(0)
}

#for part in school.lists {
  list-pages(part, "by bus", part.buses.map(bus-table).join())
  list-pages(part, "by name", name-table(part.names))
}
