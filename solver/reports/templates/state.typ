// The state's mileage and ridership report. state_report.py builds `data`.
#import "page.typ": *
#show: document-style.with("state report")
#set page(footer: context footer(
  plan-line,
  [Page #counter(page).display() of #counter(page).final().first()],
))

// A table of figures, whose last row has the totals.
#let totals-table(part) = {
  let (..rows, totals) = part.rows
  let name-count = if part.headings.first() == "Bus" { 2 } else { 1 }
  let figure-count = part.headings.len() - name-count
  set text(size: if figure-count > 6 { 7.5pt } else { 9.5pt })
  data-table(
    (name-count - 1) * (auto,) + (1fr,) + figure-count * (if figure-count > 6 { 48pt } else { auto },),
    name-count * (left + bottom,) + figure-count * (right + bottom,),
    part.headings,
    rows + (totals.map(semibold),),
    inset: 3.8pt,
  )
}

#plan-alert
#page-title(data.title)
#text(size: 12pt)[#data.district · Count date: #semibold(data.count_date)]

#tiles(data.figures.map(((name, value)) => [#small(name) \ #semibold(size: 14pt, value)]))

#for part in data.tables {
  block(breakable: part.rows.len() > 12, above: 18pt)[
    #heading(level: 2, part.title)
    #block(sticky: true, below: 6pt, text(fill: muted, part.lead))
    #totals-table(part)
  ]
}

#heading(level: 2)[How the figures were counted]
#set text(size: 9.5pt)
#list(..data.notes)
