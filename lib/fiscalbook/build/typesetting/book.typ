// The look of the printed book. _markup.py turns each page of the site into calls of these styles.

#let ink = rgb("#005a8c")
#let muted = luma(85)
#let hairline = 0.35pt + luma(190)
#let tints = (
  matches: rgb("#cce3f0"),
  differs: rgb("#f5d0b5"),
  not-comparable: luma(228),
  not-computed: white,
)
#let serif = ("Libertinus Serif", "New Computer Modern Math", "STIXGeneral", "DejaVu Sans")
#let monospace = ("DejaVu Sans Mono", "DejaVu Sans", "STIXGeneral")
#let within(value, least, most) = calc.max(least, calc.min(value, most))
#let ragged(body) = {
  set par(justify: false)
  body
}

// Links. Paper cannot be clicked, so they also give a page number or an address.

#let anchor(name) = [#metadata(none)#label(name)]
#let page-of(name) = context locate(label(name)).page()
#let see(name, paged, body) = link(label(name), {
  text(fill: ink, body)
  if paged { text(fill: muted, size: 0.85em, weight: "regular")[ (p.~#page-of(name))] }
})
#let outside(address, note: none, body) = {
  link(address, text(fill: ink, body))
  if note != none { footnote(link(address, note)) }
}

// Text.

#let small(body) = text(size: 0.88em, fill: muted, body)
#let lead(body) = block(sticky: true, above: 1.3em, below: 0.7em, ragged(body))
#let remark(body) = block(above: 0.9em, text(size: 9pt, fill: muted, body))
#let notes(body) = block(above: 0.7em, {
  set text(size: 8.5pt, fill: muted)
  set par(leading: 0.45em)
  set enum(spacing: 0.55em, indent: 0pt)
  body
})
#let term(body) = block(sticky: true, above: 1em, below: 0.6em, strong(body))
#let indented(body) = block(above: 0.6em, below: 1em, inset: (left: 1.5em), body)
#let reference(body) = block(spacing: 0.8em, inset: (left: 1.5em), breakable: false, {
  set text(size: 10pt)
  set par(justify: false, first-line-indent: (amount: -1.5em, all: true))
  body + parbreak()
})
#let keep(body) = block(sticky: true, body)
#let rule = line(length: 100%, stroke: hairline)
#let colophon(body) = block(
  above: 1.6em, width: 100%, inset: (top: 0.6em), stroke: (top: hairline), breakable: false,
  ragged(text(size: 8pt, fill: muted, body)),
)

// Boxes.

#let barred(colour, body) = block(
  width: 100%, inset: (x: 9pt, y: 7pt), spacing: 0.9em, breakable: false,
  fill: colour.lighten(93%), stroke: (left: 2pt + colour), body,
)
#let finding(body) = barred(rgb("#0072b2"), body)
#let failed(body) = barred(rgb("#d55e00"), body)
#let framed(title, body) = layout(space => {
  let content = {
    if title != [] { block(sticky: true, below: 0.75em, ragged(title)) }
    body
  }
  let short = measure(content, width: space.width - 18pt).height < 4.5cm
  block(width: 100%, inset: 9pt, stroke: 0.5pt + luma(150), breakable: not short, content)
})
#let note(title, body) = {
  set text(size: 9.5pt)
  framed(strong(title), body)
}
#let exercise(solution, title, body) = block(above: 1.5em, framed(
  {
    text(fill: ink, strong(title))
    if solution != none {
      h(1fr)
      link(label(solution), box(small[Solution on p.~#page-of(solution)]))
    }
  },
  body,
))
#let solution(title, body) = {
  block(sticky: true, above: 1.6em, below: 0.8em, text(fill: ink, strong(title)))
  body
}

// Mathematics. A formula that is wider than the page is reduced until it fits.

#let equation(number, body) = layout(space => {
  let side = if number == "" { 0pt } else { measure(number).width + 10pt }
  let (wide, room) = (measure(body).width, space.width - side)
  let body = if wide <= room { body } else {
    scale(room / wide * 100%, reflow: true, block(width: wide, body))
  }
  grid(
    columns: (if wide < room - side { side } else { 0pt }, 1fr, side),
    align: (left, center + horizon, right + horizon),
    [], grid.cell(breakable: false, body), number,
  )
})

// Code. The type is as large as the longest line allows, up to 8 points.

#let mono(body) = text(font: monospace, size: 0.8em, hyphenate: false, ligatures: false, body)
#let keyword(body) = text(fill: ink, weight: "bold", body)
#let literal(body) = text(fill: rgb("#1b6b3a"), body)
#let comment(body) = text(fill: luma(100), body)
#let numeral(body) = text(fill: rgb("#9a4200"), body)
#let listing(kind, letters, ..lines) = block(sticky: lines.pos().len() <= 2, layout(space => {
  let lines = lines.pos()
  let size = calc.min(8pt, (space.width - 13pt) / (0.6021 * letters))
  set text(font: monospace, size: size, hyphenate: false, ligatures: false, overhang: false)
  set par(justify: false, leading: 0.55em)
  block(
    width: 100%, inset: 6pt, breakable: lines.len() > 12,
    fill: if kind == "code" { luma(246) }, stroke: if kind == "output" { (left: hairline) },
    par(lines.join(linebreak())),
  )
}))

// Figures.

#let caption(body) = align(left, text(size: 9.5pt, body))
#let above(body) = block(sticky: true, above: 1.4em, below: 0.7em, caption(body))
#let picture(body) = layout(space => {
  let natural = measure(body)
  let factor = calc.min(0.77, 0.94 * space.width / natural.width, 19cm / natural.height)
  // One that is a little over half a page high gives way, so that two fit on a page.
  if 305pt < factor * natural.height and factor * natural.height < 350pt {
    factor = 305pt / natural.height
  }
  set image(width: factor * natural.width)
  align(center, body)
})
#let plate(pictures, words) = block(breakable: false, width: 100%, spacing: 1.2em, {
  pictures
  if words != [] { block(above: 0.5em, caption(words)) }
})
#let dial(name, words, ..settings) = {
  above[#words #small[The site has a slider here. Each of its positions is printed.]]
  for (setting, pictures) in settings.pos() {
    block(breakable: false, spacing: 0.5em, inset: (top: 4pt), stroke: (top: hairline), grid(
      columns: (1fr, 81%), align: (left + horizon, center),
      ragged(text(size: 9pt, hyphenate: false)[#name: \ #strong(setting)]), pictures,
    ))
  }
  block(above: 0.3em, rule)
}

// Tables.

#let edge(grade) = if grade == "not-computed" { hairline }
#let badge(grade, body) = box(
  fill: tints.at(grade), stroke: edge(grade), radius: 2pt, inset: (x: 2.5pt), outset: (y: 2pt),
  text(size: 0.92em, body),
)
#let tally(body) = h(0.7em) + box(text(size: 9pt, body))
#let bar(..counts) = grid(
  columns: counts.pos().map(((_, n)) => (n + 0.08 * counts.pos().map(c => c.at(1)).sum()) * 1fr),
  column-gutter: 1pt, align: center, inset: (y: 2pt),
  ..counts.pos().map(((grade, n)) => grid.cell(fill: tints.at(grade), stroke: edge(grade))[#n]),
)
#let continued = block(sticky: true, below: 0.6em, small[The table’s further columns:])

// Widths between `narrow` and `broad` that add up to `room`. Between them, `weights` decide.
#let shared(narrow, broad, weights, room) = {
  let capped(cap) = weights.zip(narrow, broad).map(((weight, ..ends)) => within(weight * cap, ..ends))
  let (low, high) = (0pt, room)
  for _ in range(14) {
    let cap = (low + high) / 2
    if capped(cap).sum() > room { high = cap } else { low = cap }
  }
  capped(low)
}

// Headings wrap first, then text. Only then does the type get smaller.
#let fitted(columns, whole: true, wide: false, rules: (), head: (), ..cells) = layout(space => {
  let (usual, gap) = (9pt, 7pt)
  set par(justify: false, leading: 0.45em, spacing: 0.6em)
  set text(hyphenate: false, number-width: "tabular")
  let widest(all) = calc.max(0pt, ..all.map(it => measure(text(size: usual, it)).width)) + gap + 1pt
  // A column of words stands further off from the one before it.
  let indent(x) = if x > 0 and columns.at(x).side == left { 4pt } else { 0pt }
  let need(pick) = columns.enumerate().map(((x, column)) => {
    if column.bars { 95pt } else { widest(pick(column)) + indent(x) }
  })
  let larger(a, b) = a.zip(b).map(pair => calc.max(..pair))
  let least = need(c => c.words)
  let body = larger(least, need(c => c.cells))
  let most = larger(body, need(c => c.head.map(strong)))
  let easy = least.zip(body).map(((a, b)) => within(80pt, a, b)).sum()
  let factor = calc.min(within(space.width / easy, 0.85, 1), space.width / least.sum())
  let room = space.width / factor
  let widths = if body.sum() <= room { shared(body, most, columns.map(_ => 1), room) } else {
    shared(least, body, columns.map(c => calc.sqrt(c.letters + 1)), room)
  }
  let spare = (room - widths.sum()) / columns.len()
  widths = widths.map(w => w + calc.min(spare, if wide { 16pt } else { 10pt }))
  if wide { widths.at(0) += room - widths.sum() }
  widths = widths.map(w => factor * w)
  let last = calc.max(-1, ..head.map(cell => cell.y))
  set text(size: factor * usual)
  set table.cell(breakable: false)
  block(breakable: not whole, stroke: (y: 0.7pt), table(
    columns: widths,
    inset: (x, y) => (left: factor * (gap / 2 + indent(x)), right: factor * gap / 2, y: 3.2pt),
    align: (x, y) => columns.at(x).side + if y <= last { bottom } else { top },
    stroke: (x, y) => (top: if y in rules { hairline }),
    ..if head != () { (table.header(..head, table.hline(y: last + 1, stroke: 0.4pt)),) },
    ..cells,
  ))
})

// Pages. Parts are headings of level 1, chapters of level 2.

#let chapter(name, part, opens-part, title) = {
  pagebreak(weak: true)
  v(1.2cm)
  anchor(name)
  let part = if opens-part { heading(level: 1, part) } else { part }
  block(below: 14pt, text(size: 12pt, fill: muted, part))
  heading(level: 2, title)
}

#let running-head = context {
  let number = here().page()
  let so-far(level) = query(heading.where(level: level)).filter(it => it.location().page() <= number)
  let chapter = so-far(2).at(-1, default: none)
  if chapter == none or chapter.location().page() == number { return }
  let sections = so-far(3)
  let section = sections.find(it => it.location().page() == number)
  if section == none { section = sections.at(-1, default: none) }
  set text(size: 9pt, fill: muted, style: "italic")
  set par(justify: false)
  block(width: 100%, inset: (bottom: 4pt), stroke: (bottom: hairline), grid(
    columns: (auto, 1fr), column-gutter: 2em, align: (left + bottom, right + bottom),
    chapter.body,
    if section != none and section.location().page() >= chapter.location().page() { section.body },
  ))
}

#let contents(title, depth) = {
  show outline.entry: it => link(it.element.location(), if it.level == 1 {
    block(sticky: true, above: 0.95em, below: 0.45em, text(size: 0.88em, fill: muted, it.body()))
  } else {
    let chapter = it.level == 2 and depth > 2
    block(
      sticky: chapter, breakable: false, above: if chapter { 0.9em } else { 0.5em }, below: 0.5em,
      inset: (left: if chapter { 0pt } else { 1em }),
      text(weight: if chapter { "bold" } else { "regular" }, it.inner()),
    )
  })
  set outline.entry(fill: repeat(gap: 0.35em, text(fill: luma(140), weight: "regular")[.]))
  set par(justify: false, leading: 0.45em)
  pagebreak(weak: true)
  heading(level: 2, outlined: false, bookmarked: true, title)
  set text(size: if depth == 2 { 10pt } else { 9.5pt })
  if depth == 2 { outline(title: none, depth: 2) } else {
    columns(2, outline(title: none, target: heading.where(level: 2).or(heading.where(level: 3))))
  }
}

#let book(
  title: "", author: "", copyright: "", version: "", built: "", editions: "", sizes: (), solutions: true,
  body,
) = {
  set document(title: title, author: author)
  set page(paper: "a4", margin: (x: 25mm, top: 27mm, bottom: 25mm))
  set text(font: serif, size: 11pt, lang: "en")
  set par(justify: true, leading: 0.6em, spacing: 0.95em)
  set list(indent: 0.6em, spacing: 0.7em)
  set enum(indent: 0.6em, spacing: 0.7em)
  show math.equation: set text(font: ("New Computer Modern Math", ..serif))
  show footnote.entry: set par(justify: false)
  show footnote.entry: set text(size: 8pt)
  show heading: set par(justify: false)
  show heading: set text(size: 11pt, hyphenate: false)
  show heading: set block(above: 1.5em, below: 0.8em)
  show heading.where(level: 1): set text(size: 12pt, weight: "regular")
  show heading.where(level: 2): set text(size: 23pt, fill: ink)
  show heading.where(level: 3): set text(size: 15pt)
  show heading.where(level: 4): set text(size: 12.5pt)
  show heading.where(level: 2): set block(above: 0pt, below: 22pt)

  ragged({
    v(6cm)
    block(width: 78%, text(size: 34pt, weight: "bold", fill: ink, hyphenate: false, title))
    v(2mm)
    line(length: 100%, stroke: 1pt + ink)
    v(2mm)
    text(size: 15pt, author)
    v(1fr)
    text(fill: muted)[#built#if editions != "" [ \ Data edition: #editions]#for each in sizes [ \ Computed at #each]]
  })
  pagebreak()
  v(1fr)
  text(size: 9.5pt)[
    *About this copy.* It was typeset by fiscalbook #version from the book’s built site.
    A chapter that computes anything ends with its data, its settings and the versions that it used.

    #if solutions [The solutions to a chapter’s exercises stand at its end.] else [
      This copy has no solutions to the exercises.]
    Whatever else the site folds away is printed open, and a figure with a slider is printed at each
    of the slider’s positions. A line of code that begins with #mono("↪") continues the line above.

    The code of the replication reports and the source of the library are not printed. They are on
    the site, as are the notebooks and the other files that the text offers for download.

    #copyright
  ]

  set page(header: running-head, footer: context align(center, text(size: 10pt)[#here().page()]))
  contents([Contents], 2)
  contents([Contents in detail], 3)
  body
}
