"""Turns sections into HTML. All markup is written here, and so all escaping is too."""
from __future__ import annotations

import base64
import hashlib
import html
import math
from collections.abc import Iterator, Sequence

from .document import Amount, Cell, Picture, Section, Sketch, Table
from .wording import printable

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"

_STYLE = """
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 1.5rem 1rem 3rem; max-width: 76rem; background: #fff;
  color: #1c2228; font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 1.7rem; line-height: 1.2; }
h2 { margin: 2rem 0 .5rem; padding-top: 1rem; border-top: 1px solid #d5dbe0; font-size: 1.25rem; }
p { max-width: 50rem; margin: .6rem 0; }
.subtitle, dt { color: #525c66; }
.lead { font-size: 1.25rem; line-height: 1.4; font-weight: 600; }
.note { padding: .4rem .8rem; border-left: 4px solid #e69f00; background: #fdf6e7; }
/* The shadow at the right edge shows while there is more to scroll to. */
.scroll { overflow-x: auto; margin: 1rem 0;
  background: linear-gradient(#fff, #fff) right / 1.5rem 100% no-repeat local,
    linear-gradient(to left, #0005, #0000) right / 1rem 100% no-repeat scroll; }
table { border-collapse: collapse; font-size: .93rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .55rem; text-align: right; }
th { border-bottom: 2px solid #525c66; vertical-align: bottom;
  line-height: 1.25; min-width: 5.5em; }
td { white-space: nowrap; vertical-align: baseline; }
td small { display: block; color: #525c66; }
.text { text-align: left; }
tbody tr:nth-child(even) { background: #1f4e790f; }
.pictures { display: grid; gap: 1.5rem 1.2rem; margin: 1rem 0; align-items: start;
  grid-template-columns: repeat(auto-fit, minmax(min(21rem, 100%), 1fr)); }
img { width: 100%; max-width: 35rem; height: auto; break-inside: avoid; }
.legend img { width: auto; max-width: 100%; }
dl { display: grid; grid-template-columns: fit-content(45%) minmax(0, 1fr); gap: .15rem 1rem;
  font-size: .93rem; }
dd { margin: 0; }
dt { overflow-wrap: anywhere; }
pre { padding: .8rem; background: #f2f5f8; font-size: .85rem; white-space: pre-wrap; }
@media (max-width: 30rem) {
  table { font-size: .82rem; }
  th, td { padding: .3rem .4rem; }
  .lead { font-size: 1.1rem; }
}
summary { margin: .6rem 0; cursor: pointer; }
td svg { display: block; }
td polyline { fill: none; stroke: #0072b2; stroke-width: 1.5; }
td path { stroke: #000; stroke-width: 3.5; stroke-linecap: round; }
.search input { margin: 0 .6rem; padding: .25rem .4rem; font: inherit; }
th button { padding: 0; border: 0; background: none; color: inherit; font: inherit;
  text-align: inherit; cursor: pointer; }
th button::after { content: "\\a0↕"; color: #8a949e; }
th[aria-sort=ascending] button::after { content: "\\a0↑"; color: inherit; }
th[aria-sort=descending] button::after { content: "\\a0↓"; color: inherit; }
@media print {
  body { padding: 0; font-size: 10pt; }
  h2, .legend { break-after: avoid; }
  section:has(#map-burden) { break-inside: avoid; }
  tr, .note { break-inside: avoid; }
  .scroll { overflow: visible; background: none; }
  table { width: 100%; font-size: 8pt; }
  th, td { min-width: 0; padding: .15rem .3rem; white-space: normal; }
  .pictures { grid-template-columns: 1fr 1fr; }
  .search input:placeholder-shown, .search:has(:placeholder-shown) { display: none; }
  th button::after { content: none; }
}
"""

# It adds the controls itself, so a page without scripts shows none that do nothing.
_SCRIPT = r"""
const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const collator = new Intl.Collator("en", {numeric: true});
const order = (a, b) => "value" in a.dataset && "value" in b.dataset
  ? a.dataset.value - b.dataset.value : collator.compare(a.textContent, b.textContent);
for (const table of document.querySelectorAll("table.sortable")) {
  const body = table.tBodies[0], rows = [...body.rows], heads = [...table.tHead.rows[0].cells];
  const label = document.createElement("label"), box = document.createElement("input");
  const count = document.createElement("output");
  const show = () => {
    const found = rows.filter(row => [...row.cells].some(
      cell => plain(cell.textContent).includes(plain(box.value.trim()))));
    body.replaceChildren(...found);
    count.textContent = found.length < rows.length ? `${found.length} of ${rows.length} rows` : "";
  };
  Object.assign(box, {type: "search", placeholder: "a name", oninput: show});
  label.className = "search";
  label.append("Search", box, count);
  table.parentNode.before(label);
  heads.forEach((head, column) => {
    if (body.rows[0].cells[column].firstElementChild) return;
    const button = document.createElement("button");
    button.append(...head.childNodes);
    head.append(button);
    head.onclick = () => {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      rows.sort((a, b) => sign * order(a.cells[column], b.cells[column]));
      show();
    };
  });
}
"""
_SCRIPT_HASH = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def _element(tag: str, text: str, attributes: str = "") -> str:
    return f"<{tag}{attributes and ' '}{attributes}>{_escaped(text.strip())}</{tag}>"


def _sketch(sketch: Sketch) -> str:
    def at(x: float, y: float) -> str:
        return f"{3 + 154 * x:.0f},{37 - 34 * y:.0f}"

    line = " ".join(at(*point) for point in sketch.line)
    dots = "".join(f"M{at(*point)}h0" for point in sketch.dots)
    return (f'<svg width="160" height="40" role="img" aria-label="{_escaped(sketch.description)}">'
            f'<polyline points="{line}"/><path d="{dots}"/></svg>')


def _cell(tag: str, cell: Cell, attributes: str) -> str:
    if isinstance(cell, Sketch):
        return f"<{tag}>{_sketch(cell)}</{tag}>"
    if isinstance(cell, Amount):
        value = cell.value if math.isfinite(cell.value) else -1e300
        doubt = " " + _element("small", f"({cell.doubt})") if cell.doubt else ""
        return f'<{tag} data-value="{value:.9g}">{_escaped(cell.text)}{doubt}</{tag}>'
    return _element(tag, cell, attributes)


def _table(table: Table) -> Iterator[str]:
    def cells(tag: str, row: Sequence[Cell], attributes: str) -> str:
        kinds = (' class="text"' * (i in table.text_columns) for i in range(len(row)))
        return "".join(_cell(tag, cell, (attributes + kind).strip())
                       for cell, kind in zip(row, kinds))

    yield '<div class="scroll" tabindex="0"><table' + ' class="sortable"' * table.is_sortable + ">"
    yield "<thead><tr>" + cells("th", table.header, 'scope="col"') + "</tr></thead><tbody>"
    yield from (f"<tr>{cells('td', row, '')}</tr>" for row in table.rows)
    yield "</tbody></table></div>"
    if table.caption:
        yield _element("p", table.caption, 'class="subtitle"')


def _image(picture: Picture) -> str:
    data = base64.b64encode(picture.on_page).decode("ascii")
    return (f'<img id="{picture.name}" alt="{_escaped(picture.description)}" '
            f'src="data:image/svg+xml;base64,{data}">')


def _section(section: Section) -> Iterator[str]:
    yield "<section>" + _element("h2", section.title)
    if section.lead:
        yield _element("p", section.lead, 'class="lead"')
    yield from (_element("p", text) for text in section.paragraphs if text.strip())
    if section.table:
        yield from _table(section.table)
    yield from (_element("p", note, 'class="note"') for note in section.notes)
    if section.legend:
        yield f'<div class="legend">{_image(section.legend)}</div>'
    if section.pictures:
        yield from ['<div class="pictures">', *map(_image, section.pictures), "</div>"]
    if section.facts:
        pairs = (_element("dt", name) + _element("dd", fact)
                 for name, fact in section.facts.items())
        yield from ["<dl>", *pairs, "</dl>"]
    if section.listing:
        yield from ["<details><summary>The scenario as it was run</summary>",
                    _element("pre", section.listing), "</details>"]
    yield "</section>"


def page(title: str, subtitle: str, sections: Sequence[Section]) -> str:
    has_script = any(section.table and section.table.is_sortable for section in sections)
    policy = _POLICY + f"; script-src 'sha256-{_SCRIPT_HASH}'" * has_script
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        _element("title", f"{title}: fadeout report"),
        f"<style>{_STYLE}</style>\n</head>\n<body>\n<main>",
        _element("h1", title),
        _element("p", subtitle, 'class="subtitle"'),
        *(line for section in sections for line in _section(section)),
        "</main>" + f"<script>{_SCRIPT}</script>" * has_script,
        "</body>\n</html>\n"])
