#import "page.typ": *
#show: document-style.with("families' notices")
#set text(size: 12pt)
#set page(footer: footer([#source \ This notice is private: it says where children wait.], none))

#let ride(own) = block(fill: tint, inset: 10pt, radius: 4pt, width: 100%)[
  #text(size: 10pt, fill: quiet, own.period) \
  #text(size: 16pt, weight: 600)[#own.bus · #own.time] \
  #text(size: 10pt, own.note)
]

#for family in data.families {
  pagebreak(weak: true)
  alert
  alert-box(family.alert)
  text(size: 13pt, weight: 600, fill: accent, data.district)
  heading(level: 1, bookmarked: false, text(size: 24pt)[Getting to school])
  if family.address != "" [For the family at #family.address]
  for child in family.children {
    block(breakable: false, above: 22pt, stroke: (top: 0.8pt + ink), inset: (top: 12pt), width: 100%)[
      #text(size: 16pt, weight: 600, child.name) #h(1fr) #text(fill: quiet, child.school)

      #for place in child.places {
        block(above: 14pt)[
          #if place.heading != "" [#text(size: 10pt, fill: quiet, place.heading) \ ]
          #text(size: 14pt, weight: 600, place.where) \
          #place.note
          #if place.rides.len() > 0 { grid(columns: (1fr, 1fr), gutter: 10pt, ..place.rides.map(ride)) }
        ]
      }
    ]
  }
  if family.rides {
    block(above: 22pt)[Please be at the stop #data.early minutes early. Traffic may move these times a little.]
  }
}
