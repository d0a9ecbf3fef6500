#import "page.typ": *
#show: document-style.with("schools' sheets")

#for school in data.schools {
  set page(footer: footer([#source \ Keep this sheet private: it says where children wait.], none), header: context {
    if counter(page).get().first() > 1 { small[#school.name, continued] }
  })
  alert
  [
    #show heading: set text(size: 24pt)
    = #school.name
  ]
  text(fill: quiet)[Which buses come when]
  for period in school.periods {
    heading(level: 2, bookmarked: false, period.title)
    block(sticky: true, below: 6pt, period.facts)
    listing(7 * (1fr,), (x, _) => if x < 2 { left } else { right }, period.headings, period.rows)
  }
  if school.switches.len() > 0 {
    heading(level: 2, bookmarked: false)[Home on another bus]
    listing(
      (1fr, auto, auto, auto),
      (left, left, left, right),
      ("Stop", "Morning bus", "Afternoon bus", "Students"),
      school.switches,
    )
  }
  for period in school.periods {
    heading(level: 2, bookmarked: false)[#period.title stops]
    set text(size: 9pt)
    listing(
      (auto, auto, 1fr, auto, auto),
      (left, right, left, left, right),
      ("Bus", "Time", "Stop", "", "Students"),
      period.stops,
      inset: 2.8pt,
    )
  }
  counter(page).update(0)
}
