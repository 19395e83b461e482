"""`heatlib print`: notebooks on paper, with no TeX.

jobs              what the command names, and where each PDF goes
sheet, cells      a notebook as `parts`: the Markdown, code and outputs that are printed
formulas, tex     the formulas in Markdown, and what pandoc needs help with
pandoc            Markdown and TeX as Typst, with markdown.lua
pictures, fonts   the files that Typst reads
document          the PDF, laid out by style.typ
files             saving, with nothing overwritten
"""
