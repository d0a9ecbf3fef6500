// Styles and building blocks that every PDF shares.
// All of the users' text arrives in `data`, as strings, so none of it is ever read as markup.
#let data = json(bytes(sys.inputs.data))

#let ink = rgb("#1f2933")
#let muted = rgb("#5a6672")
#let accent = rgb("#1b6fae")
#let warning = rgb("#b3261e")
#let gridline = rgb("#dde2e7")
#let tint = rgb("#eef5fb")

#let small(body) = text(size: 8.5pt, fill: muted, body)
#let semibold = text.with(weight: 600)

// Shows SVG source as a full-width picture. `description` is for screen readers.
#let picture(svg, description) = image(bytes(svg), format: "svg", width: 100%, alt: description)

// Shows a message in a red box, or nothing if the message is empty.
#let alert-box(message) = if message != "" {
  block(
    fill: rgb("#fdecea"),
    inset: 8pt,
    radius: 3pt,
    width: 100%,
    semibold(fill: warning, message),
  )
}

// Says "Draft", or when the paper takes effect. It is framed, so that it shows on a photocopy.
#let status-mark(status) = box(
  stroke: 1.2pt + if data.is_draft { warning } else { ink },
  inset: (x: 7pt, y: 5pt),
  radius: 3pt,
  semibold(size: 11pt, fill: if data.is_draft { warning } else { ink }, status),
)

// The district's logo, as large as fits this height and three times that width.
#let logo(height) = context {
  let picture = image.with(bytes(data.logo), format: "svg", alt: data.district)
  let is-wide = measure(picture(height: height)).width > 3 * height
  if is-wide { picture(width: 3 * height) } else { picture(height: height) }
}

// What opens a paper: its status, the logo, and any warning that the plan is not ready.
#let plan-alert = {
  if data.status != "" {
    block(below: 8pt, width: 100%, {
      status-mark(data.status)
      if data.logo != "" { place(bottom + right, logo(34pt)) }
    })
  }
  alert-box(data.alert)
}

// The district, plan, date and status, for the foot of every page.
#let plan-line = (data.district, data.plan, data.date, data.status).filter(part => part != "").join(" · ")

#let privacy-note = [Keep this sheet private. It shows where children wait for the bus.]

#let footer(left-side, right-side) = small(
  grid(columns: (1fr, auto), gutter: 14pt, left-side, right-side),
)

// A table's lines: a dark one under the headings, and a faint one under each row.
#let row-lines(_, y) = (bottom: if y == 0 { 0.8pt + ink } else { 0.5pt + gridline })

// A table whose headings repeat on each page, and whose rows never split across pages.
#let data-table(columns, align, headings, rows, inset: 4.5pt) = table(
  columns: columns,
  align: align,
  inset: (x: 5pt, y: inset),
  stroke: row-lines,
  table.header(..headings.map(semibold)),
  ..rows.flatten().map(cell => table.cell(breakable: false, cell)),
)

// A tinted box with these cells spread evenly across it.
#let tiles(cells, inset: 10pt) = block(
  fill: tint,
  inset: inset,
  radius: 4pt,
  width: 100%,
  grid(columns: cells.len() * (auto,), column-gutter: 1fr, ..cells),
)

// A first-level heading in larger type, to open a document or a sheet.
#let page-title(body, size: 24pt) = {
  show heading: set text(size: size)
  heading(level: 1, body)
}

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
