// The article's layout. It uses only the fonts that come with Typst.

#let accent = rgb("#00507d")

#let layout(title: "", body) = {
  set document(title: title, date: none, keywords: sys.inputs.at("keywords", default: ""))
  set page(paper: "a4", margin: (x: 27mm, top: 24mm, bottom: 26mm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "GB")
  set par(justify: true, leading: 0.6em, spacing: 0.95em)
  set heading(numbering: "1.1")
  show heading: set text(fill: accent)
  show heading.where(level: 1): set text(size: 13pt)
  show heading.where(level: 2): set text(size: 11pt)
  show heading: set block(above: 1.4em, below: 0.8em)
  set math.equation(numbering: "(1)", supplement: "eq.")
  show raw: set text(size: 0.98em)
  show raw.where(block: true): block.with(inset: (left: 1.2em))
  show regex("Fig\. "): [Fig.~]
  show link: set text(fill: accent)
  set list(indent: 0.4em)
  set enum(indent: 0.4em)
  set figure(placement: top, gap: 0.7em)
  set figure.caption(separator: [. ])
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: caption => align(left, text(size: 9pt, par(
    [*#caption.supplement #context caption.counter.display(caption.numbering).* #caption.body],
  )))
  set table(
    align: left,
    inset: (x: 4pt, y: 3.5pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt } else { 0.25pt + luma(190) }),
  )
  show table: set text(size: 8.8pt)
  show table: set par(justify: false, leading: 0.5em)
  show table.cell.where(y: 0): strong
  body
}

#let panel(colour, body) = block(
  width: 100%,
  inset: 9pt,
  fill: colour.lighten(92%),
  stroke: (left: 2pt + colour),
  body,
)
