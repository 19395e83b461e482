// How the pages look. The document follows this file, and calls its functions.

#let ink = rgb("#1f4e79")
#let grey = luma(105)
#let hairline = 0.4pt + luma(170)
#let fonts = ("Libertinus Serif", "DejaVu Sans")
#let body-size = 11pt
#let side-margin = 2cm
#let pixel = 0.056em // A figure's labels then come out a little smaller than the text.

// ---- Things that must fit between the margins

// The body, in smaller type if that is needed to fit the width.
#let shrunk(body, width) = {
  let size = text.size
  for attempt in range(3) { // Padding and rules do not shrink with the type.
    let needed = measure(text(size, body)).width
    if needed > width { size *= 0.995 * (width / needed) }
  }
  text(size, body)
}

// A formula on its own line. One that would become too small is broken into lines, if it can be.
#let displayed(formula, can-wrap: false) = block(width: 100%, spacing: 1em, layout(room => {
  if can-wrap and measure(formula).width * 0.8 > room.width {
    set par(leading: 0.9em)
    pad(x: 1em, math.equation(math.display(formula.body)))
  } else {
    shrunk(formula, room.width)
  }
}))

// For tex.py: one thing to put an exponent on, and rows that are aligned among themselves only.
#let grouped(body) = math.class("normal", body)
#let stacked(rows) = math.mat(delim: none, box(math.equation(block: true, rows)))

#let in-line(formula) = context shrunk(formula, page.width - 2 * side-margin - 4em.to-absolute())

// Columns as a browser chooses them: each gets its longest word, and they share what is left.
#let fitted(original) = layout(room => {
  let cells = original.children.map(child => child.at("children", default: (child,))).flatten()
  cells = cells.filter(cell => cell.func() == table.cell)
  let count = original.columns.len()
  let spans = cells.any(cell => cell.at("colspan", default: 1) * cell.at("rowspan", default: 1) > 1)
  let remade(columns) = table(columns: columns, align: original.align, ..original.children)
  if spans or calc.rem(cells.len(), count) != 0 or cells == () {
    return shrunk([#remade(count)<fitted>], room.width)
  }
  let widths(style) = range(count).map(column => {
    let bodies = cells.chunks(count).map(row => row.at(column).body)
    let needed = bodies.enumerate().map(((row, body)) => {
      measure(style(if row == 0 { strong(body) } else { body })).width
    })
    calc.max(..needed) + 1.25em.to-absolute()
  })
  let most = widths(body => body)
  if most.sum() <= room.width { return [#remade(most)<fitted>] }
  let least = widths(body => { show " ": linebreak(); body })
  // Type a little smaller is easier to read than cells of one word a line.
  let comfortable = calc.min(most.sum(), least.sum() * 1.15)
  let factor = calc.min(1, room.width / comfortable)
  if most.sum() * 0.85 <= room.width { factor = room.width / most.sum() }
  let spare = room.width / factor - least.sum()
  let share = spare / calc.max(most.sum() - least.sum(), 0.01pt)
  set text(size: text.size * factor)
  [#remade(least.zip(most).map(((a, b)) => factor * (a + share * (b - a))))<fitted>]
})

// `width` is what the notebook asks for, in pixels or as a share of the line.
#let picture(original, pixels: none, width: none, film: false) = {
  if pixels != none and pixels.at(1) <= 32 and width == none { // an icon, in its line
    return box(image(original.source, width: pixels.at(0) * pixel))
  }
  block(width: 100%, breakable: false, layout(room => {
    let (across, down) = if pixels != none { pixels } else {
      measure(original).values().map(length => length.pt() * 4 / 3)
    }
    let line = calc.min(room.width, page.width - 2 * side-margin)
    let asked = if width == none { across } else { width }
    let wanted = if type(asked) == ratio { asked * line } else { (asked * pixel).to-absolute() }
    set align(center)
    image(original.source, width: calc.min(wanted, line, 0.7 * page.height * across / down))
    if film { block(above: 0.4em, text(0.8em, grey, emph[One frame of an animation])) }
  }))
}

// ---- Cells

#let code(source) = block(
  width: 100%, fill: luma(245), inset: (x: 6pt, y: 6pt), radius: 2pt, spacing: 0.9em,
  breakable: source.split("\n").len() > 8,
  raw(source, lang: "python", block: true),
)

// Printed text keeps its columns, in smaller type, and is wrapped only if it is very wide.
#let output(printed) = block(
  width: 100%, stroke: (left: 1.5pt + luma(200)), inset: (left: 6pt, y: 3pt), spacing: 0.9em,
  breakable: printed.split("\n").len() > 8,
  layout(room => {
    let body = raw(printed, block: true)
    let factor = room.width / calc.max(measure(body).width, room.width)
    set text(size: text.size * if factor > 0.75 { factor * 0.995 } else { 1 })
    body
  }),
)

#let fault(source) = highlight(fill: rgb("#ffdcdc"), raw(source))
#let rule = line(length: 100%, stroke: hairline)
#let summary(body) = block(sticky: true, below: 0.7em, text(ink, strong(body)))
#let details(body) = block(
  width: 100%, fill: rgb("#f1f6fb"), stroke: (left: 2pt + ink), inset: 8pt, text(0.95em, body),
)

// ---- Sheets

#let points(body) = h(1fr) + box(text(10pt, grey, weight: "regular", body))
#let name-line(body) = block(above: 2em, below: 1.4em, grid(
  columns: (auto, 1fr), gutter: 0.6em, align: bottom, body, line(length: 100%, stroke: 0.5pt),
))
// What the exercises below it share, which is not to be taken for the end of the one above.
#let preamble(body) = block(width: 100%, stroke: (top: hairline), inset: (top: 1em), body)
// An exercise stays on one page with its drawing, unless it is long.
#let exercise(body) = context {
  let height = measure(body, width: page.width - 2 * side-margin).height
  if height > 0pt {
    block(width: 100%, above: 1.7em, breakable: height > 0.67 * page.height, body)
  }
}

// ---- Pages

// One notebook. With `pad`, an empty page is added if the next part would start on a back.
#let part(title, student, pad, body) = {
  let header = context {
    set text(9pt, grey)
    let running = if counter(page).get().first() > 1 { title }
    grid(columns: (1fr, auto), gutter: 1em, running, text(11pt, black, strong(student)))
  }
  let footer = context align(center, text(9pt, grey, {
    let start = query(selector(<start>).before(here())).last()
    let end = query(selector(<end>).after(start.location())).first()
    [Page #counter(page).get().first() of #counter(page).at(end.location()).first()]
  }))
  set page(header: header, footer: footer)
  counter(page).update(1)
  [#metadata(none)<start>]
  body
  [#metadata(none)<end>]
  if pad {
    set page(footer: none)
    pagebreak(to: "odd")
  } else {
    pagebreak(weak: true)
  }
}

#let book(title, paper, seal, body) = {
  set document(title: title, keywords: seal, date: none)
  set page(paper: paper, margin: (x: side-margin, top: 2.3cm, bottom: 2.2cm))
  set text(body-size, font: fonts)
  set par(leading: 0.62em, spacing: 1em)
  set smartquote(enabled: false)
  set list(indent: 0.5em, spacing: 0.75em)
  set enum(indent: 0.3em, spacing: 0.75em)
  set math.mat(column-gap: 0.9em, row-gap: 0.35em)
  show math.equation: set text(font: ("New Computer Modern Math", ..fonts))

  show heading: set text(ink)
  show heading: set block(above: 1.6em, below: 0.85em)
  show heading.where(level: 1): set text(19pt)
  show heading.where(level: 2): set text(13.5pt)
  show heading.where(level: 3): set text(11.5pt)
  show link: set text(ink)
  show quote: it => block(stroke: (left: 2pt + luma(200)), inset: (left: 10pt, y: 3pt), it.body)

  show raw: set text(font: ("DejaVu Sans Mono", "DejaVu Sans"))
  show raw.where(block: true): set text(0.87em) // 100 columns
  show raw.where(block: true): set par(leading: 0.55em)
  show regex("\S{50,}"): word => word.text.clusters().join(sym.zws) // so that it can be broken

  show figure: set block(breakable: true)
  show figure: it => layout(room => { // A short table stays on one page.
    let is-long = measure(it.body, width: room.width).height > 0.3 * page.height
    block(width: 100%, breakable: is-long, it.body + align(center, it.caption))
  })
  set table(
    inset: (x: 0.6em, y: 0.45em),
    stroke: (_, row) => (top: if row == 0 { 0.7pt } else { 0.3pt + luma(215) }, bottom: 0.7pt),
  )
  set table.hline(stroke: 0.5pt)
  show table.cell: it => { set align(left + horizon); it }
  show table.cell.where(y: 0): set text(weight: "bold")
  show table: it => if it.at("label", default: none) == <fitted> { it } else { fitted(it) }
  body
}
