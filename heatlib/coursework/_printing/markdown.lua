-- Run by `pandoc lua`. Reads {"markdown": [...], "formulas": [...]} as JSON, and writes the same
-- lists in Typst. Each text is read alone, so a fault in one cell cannot spread to the next.

local OPEN, CLOSE = "\u{E000}", "\u{E001}"
local STYLED = { details = true, summary = true, preamble = true, ["name-line"] = true }
local NEEDS_BROWSER = { iframe = true, video = true, audio = true, object = true, embed = true }

local function typst(blocks)
  return pandoc.write(pandoc.Pandoc(blocks), "typst-smart", { wrap_text = "none" })
end

-- Pandoc keeps the HTML in Markdown as text. Written as HTML and read back, it is understood.
local function read(text)
  local document = pandoc.read(text, "gfm-tex_math_dollars-tex_math_gfm-yaml_metadata_block-emoji")
  if not text:find("<[%a!/]") then return document.blocks end
  local html = pandoc.write(document, "html", { wrap_text = "none" })
  for _, tag in ipairs({ "details", "summary", "center" }) do
    html = html:gsub("<" .. tag .. "[^>]*>", '<div class="' .. tag .. '">')
    html = html:gsub("</" .. tag .. ">", "</div>")
  end
  return pandoc.read(html, "html+raw_html").blocks -- With raw_html, no <iframe> is fetched.
end

local function is_empty(blocks)
  local drawn = false
  blocks:walk({ Image = function() drawn = true end })
  return not drawn and not pandoc.utils.stringify(blocks):find("%S")
end

-- What is marked as being for the screen, taken out of what is marked as being for paper.
local function for_paper(div)
  if not div.classes:includes("paper") then return end
  local function unless_screen(element)
    if element.classes:includes("screen") then return {} end
  end
  local function without_empty_items(list)
    list.content = list.content:filter(function(item) return not is_empty(item) end)
    return list
  end
  return div.content:walk({
    Span = unless_screen,
    Div = unless_screen,
    BulletList = without_empty_items,
  })
end

-- No line ends between a number and its °C or %, or before the punctuation of French.
local function keep_with_unit(words)
  for n = 1, #words - 1 do
    local is_space = words[n].t == "Space" or words[n].t == "SoftBreak"
    local after = words[n + 1].t == "Str" and words[n + 1].text or ""
    if is_space and (after:find("^°") or after:find("^»") or after:find("^[%%:;?!]")) then
      words[n] = pandoc.Str("\u{A0}")
    end
  end
  return words
end

local function call(name, content, raw)
  return { raw("typst", "#" .. name .. "[") } .. content .. { raw("typst", "];") }
end

local function convert(text)
  local pictures, lost = pandoc.List(), pandoc.List()
  local function html(element)
    local tag = element.format == "html" and element.text:match("^<(%a+)")
    if NEEDS_BROWSER[tag] then lost:insert(tag) end
  end
  local blocks = read(text):walk({ Div = for_paper }):walk({
    Inlines = keep_with_unit,
    RawBlock = html,
    RawInline = html,
    Image = function(image)
      pictures:insert({ source = image.src, width = image.attributes.width or "" })
      return pandoc.RawInline("typst", OPEN .. "picture " .. #pictures - 1 .. CLOSE)
    end,
    Link = function(link) -- A link to another notebook leads nowhere from a PDF.
      if not link.target:match("^https?://") then return link.content end
    end,
    Span = function(span)
      if not span.classes:includes("points") then return span.content end
      return call("points", span.content, pandoc.RawInline)
    end,
    Div = function(div)
      local class = div.classes[1]
      if class == "center" then return call("align(center)", div.content, pandoc.RawBlock) end
      if not STYLED[class] then return div.content end
      if is_empty(div.content) then return {} end
      return call(class, div.content, pandoc.RawBlock)
    end,
    Header = function(header) return pandoc.Header(header.level, header.content) end,
    HorizontalRule = function() return pandoc.RawBlock("typst", "#rule") end,
    Table = function(grid) -- style.typ chooses the widths.
      grid.colspecs = grid.colspecs:map(function(column) return { column[1] } end)
      grid.attr = pandoc.Attr()
      return grid
    end,
  })
  return { typst = typst(blocks), pictures = pictures, lost = lost }
end

local function formula(given)
  local kind = given.display and "DisplayMath" or "InlineMath"
  return typst({ pandoc.Plain({ pandoc.Math(kind, given.tex) }) })
end

local given = pandoc.json.decode(io.read("a"), false)
io.write(pandoc.json.encode({
  markdown = pandoc.List(given.markdown):map(convert),
  formulas = pandoc.List(given.formulas):map(formula),
}))
