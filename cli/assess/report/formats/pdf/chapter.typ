// The look of report.pdf, whose tables take no more room than paper_size.py allows.
// The chapter's own text reaches these functions only as strings.

#let ink = rgb("9c3a00")

#let chapter(name: "", authors: (), body) = {
  set document(title: name, author: authors, date: none)
  set page(paper: "us-letter", margin: 1in, numbering: "1")
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 11pt, lang: "en", region: "us")
  set par(leading: 0.55em, spacing: 1em)
  set sub(typographic: false, size: 0.7em)
  set super(typographic: false, size: 0.7em)
  set list(indent: 1em)
  set enum(indent: 1em)
  set figure(numbering: none, gap: 0.6em)
  show title: set text(size: 17pt)
  show title: set align(center)
  show heading: set block(above: 1.4em, below: 0.8em)
  show heading: set text(size: 11pt, style: "italic")
  show heading.where(level: 1): set text(size: 14pt, style: "normal")
  show heading.where(level: 2): set text(size: 12pt, style: "normal")
  show figure: set block(above: 1.6em, below: 1.4em)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: it => block(width: 100%, sticky: it.position == top, align(left, text(size: 10pt, it)))
  set table(inset: (x: 3.5pt, y: 2.9pt))
  show table: set text(size: 1em * 9.4 / 11)
  show table: set par(leading: 0.43em)
  body
}

#let byline(body) = align(center, block(above: 0.8em, below: 0.8em, body))
#let caution(body) = text(size: 10pt, fill: ink, body)
#let table-note(body) = block(above: 0.7em, below: 0.7em, text(size: 9pt, body))
#let entry(body) = {
  set par(hanging-indent: 2em)
  body
}
#let address(target, body) = link(target, text(fill: rgb("005a8c"), body))
#let formula(words, code) = {
  set math.equation(alt: words)
  eval(code, mode: "markup")
}

#let ruled(columns: (), align: (), head: (), cells) = {
  set table.cell(breakable: false)
  table(
    columns: columns, align: align, stroke: none,
    table.hline(stroke: 1pt),
    ..if head.len() > 0 { (table.header(..head, table.hline(stroke: 0.5pt)),) },
    ..cells,
    table.hline(stroke: 1pt),
  )
}

#let small(body) = {
  set table(inset: (x: 3.5pt, y: 1.25pt))
  set text(size: 1em * 8.4 / 9.4)
  body
}

// A table that fits on a page is kept whole, with its notes. A longer one runs on.
#let table-exhibit(caption, body, notes, fits: false) = {
  show figure: set block(breakable: true, above: 0pt, below: 0pt)
  let all = figure(align(left, body), caption: caption, kind: table) + notes
  let set-as(breakable) = block(breakable: breakable, width: 100%, all)
  block(above: 1.6em, below: 1.4em, if fits { set-as(false) } else {
    layout(room => set-as(measure(all, width: room.width).height > room.height))
  })
}
