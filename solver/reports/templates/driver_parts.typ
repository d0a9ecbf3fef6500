// What the drivers' full and short sheets share.
#import "page.typ": *

// The driver, the aide and the dispatch number. A name that is not known gets a line to write on.
#let crew-line(crew) = block(crew.map(((role, name)) => {
  let blank = box(width: 120pt, height: 1em, stroke: (bottom: 0.6pt + muted))
  box[#text(fill: muted, role) #h(2pt) #if name == "" { blank } else { semibold(1.15em, name) }]
}).join(h(18pt, weak: true) + sym.zws))
