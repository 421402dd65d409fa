"""Turns sections into HTML. All markup is written here, and so all escaping is too."""
from __future__ import annotations

import base64
import html
from collections.abc import Iterator, Sequence

from .document import Picture, Section, Table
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
td { white-space: nowrap; }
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
@media print { h2 { break-after: avoid; } .scroll { overflow: visible; } }
"""


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def _element(tag: str, text: str, attributes: str = "") -> str:
    return f"<{tag}{attributes and ' '}{attributes}>{_escaped(text.strip())}</{tag}>"


def _table(table: Table) -> Iterator[str]:
    def cells(tag: str, texts: Sequence[str], attributes: str) -> str:
        kinds = (' class="text"' * (i in table.text_columns) for i in range(len(texts)))
        return "".join(_element(tag, text, (attributes + kind).strip())
                       for text, kind in zip(texts, kinds))

    yield '<div class="scroll" tabindex="0"><table>'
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
        yield _element("pre", section.listing)
    yield "</section>"


def page(title: str, subtitle: str, sections: Sequence[Section]) -> str:
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        _element("title", f"{title}: fadeout report"),
        f"<style>{_STYLE}</style>\n</head>\n<body>\n<main>",
        _element("h1", title),
        _element("p", subtitle, 'class="subtitle"'),
        *(line for section in sections for line in _section(section)),
        "</main>\n</body>\n</html>\n"])
