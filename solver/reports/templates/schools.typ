// The schools' sheets. school_sheets.py builds `data`.
#import "page.typ": *
#show: document-style.with("schools' sheets")

#let subheading = heading.with(level: 2, bookmarked: false)

// A table that may end with a column of days, after those that `columns` and `align` describe.
#let days-table(part, columns, align, ..options) = {
  if part.has_days {
    columns.push(auto)
    align.push(left)
  }
  data-table(columns, align, part.headings, part.rows, ..options)
}

// Each table names its days, since it may be on a later page than their banner.
#let trips-section(part) = {
  subheading(part.title)
  block(sticky: true, below: 6pt, (part.days, part.facts).filter(fact => fact != "").join(" · "))
  let count = part.headings.len() - int(part.has_days)
  days-table(part, count * (1fr,), (left, left) + (count - 2) * (right,))
}

#let banner(title) = block(sticky: true, above: 22pt, fill: tint, inset: 7pt, radius: 4pt, width: 100%)[
  #semibold(size: 15pt, title)
]

#let schedule-section(schedule) = {
  if schedule.days != "" { banner(schedule.days) }
  for part in schedule.sections { trips-section(part) }
}

#let bus-changes-section(part) = {
  subheading[Students who go home on a different bus]
  days-table(part, (1fr, auto, auto, auto), (left, left, left, right))
}

#let stops-section(part) = {
  subheading(part.title)
  set text(size: 9pt)
  days-table(part, (0.8fr, auto, 1fr, 1fr, auto), (left, right, left, left, right), inset: 2.8pt)
}

#for school in data.schools {
  set page(
    header: context {
      if counter(page).get().first() > 1 { small[#school.name, continued] }
    },
    footer: footer([#plan-line \ #privacy-note], none),
  )
  plan-alert
  page-title(school.name)
  text(fill: muted)[Bus schedule#if school.note != "" [. #school.note]]
  for schedule in school.schedules { schedule-section(schedule) }
  if school.schedules.first().days != "" { banner[Stops, on each kind of day] }
  if school.bus_changes.rows.len() > 0 { bus-changes-section(school.bus_changes) }
  for part in school.stops { stops-section(part) }
  // The next school starts again at page 1, so that its first page is not marked "continued".
  counter(page).update(0)
}
