// What the PDFs share. `data` holds all of the users' text, as strings that stay text.
#let data = json(bytes(sys.inputs.data))

#let ink = rgb("#1f2933")
#let quiet = rgb("#5a6672")
#let accent = rgb("#1b6fae")
#let warning = rgb("#b3261e")
#let rule = rgb("#dde2e7")
#let tint = rgb("#eef5fb")

#let small(body) = text(size: 8.5pt, fill: quiet, body)

#let picture(svg, about) = image(bytes(svg), format: "svg", width: 100%, alt: about)

#let alert-box(words) = if words != "" {
  block(fill: rgb("#fdecea"), inset: 8pt, radius: 3pt, width: 100%, text(
    fill: warning,
    weight: 600,
    words,
  ))
}

#let alert = alert-box(data.alert)

#let source = (data.district, data.plan, data.date).filter(part => part != "").join(" · ")

#let footer(words, pages) = small(grid(columns: (1fr, auto), gutter: 14pt, words, pages))

// A table with a heading that repeats on each page, and a hairline under each row.
#let listing(columns, align, headings, rows, inset: 4.5pt) = table(
  columns: columns,
  align: align,
  inset: (x: 5pt, y: inset),
  stroke: (_, y) => (bottom: if y == 0 { 0.8pt + ink } else { 0.5pt + rule }),
  table.header(..headings.map(heading => text(weight: 600, heading))),
  ..rows.flatten().map(cell => table.cell(breakable: false, cell)),
)

#let tiles(cells) = grid(
  columns: cells.len() * (auto,),
  column-gutter: 1fr,
  ..cells,
)

#let document-style(title, body) = {
  set document(title: data.district + ": " + title)
  set page(paper: data.paper, margin: (x: 48pt, top: 48pt, bottom: 58pt))
  set text(font: ("Source Sans Pro", "Noto Sans CJK SC"), size: 10.5pt, fill: ink, lang: "en")
  show heading.where(level: 1): set text(size: 18pt, weight: 600)
  show heading.where(level: 1): set block(above: 24pt, below: 12pt)
  show heading.where(level: 2): set text(size: 12.5pt, weight: 600)
  show heading.where(level: 2): set block(above: 18pt, below: 8pt)
  // A very long word may break anywhere, since it would run into the next column otherwise.
  show regex("[!-~]{24,}"): word => word.text.clusters().join(sym.zws)
  body
}
