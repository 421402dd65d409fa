"""Reads a page that `fadeout report` wrote."""

import base64
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

from harness import fadeout


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.source = Path(path).read_text(encoding="utf-8")
        self.tags, self.tables, self.images, self.text = [], [], {}, ""
        self._in_cell = False
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.tags.append((tag, attributes))
        if tag == "img":
            self.images[attributes["id"]] = base64.b64decode(attributes["src"].split(",")[1])
        elif tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("th", "td"):
            self.tables[-1][-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell = self._in_cell and tag not in ("th", "td")

    def handle_data(self, data):
        self.text += data.replace("\u00a0", " ")
        if self._in_cell:
            self.tables[-1][-1][-1] += data

    def labels(self, image):
        texts = ElementTree.fromstring(self.images[image]).findall(".//{*}text")
        return [text.text.replace("\u00a0", " ") for text in texts]

    def named(self, prefix):
        return [name for name in self.images if name.startswith(prefix)]

    @property
    def rows(self):
        return self.tables[0]

    @property
    def headings(self):
        return re.findall("<h[12]>(.*?)</h", self.source)

    def column(self, title):
        """From the first table that has it."""
        header, *rows = next(table for table in self.tables if title in table[0])
        return [row[header.index(title)] for row in rows]


def report(*options, results="study.h5"):
    done = fadeout("report", results, "-o", "page.html", *options)
    read = "fadeout: read .*\n" if "--observations" in options else ""
    assert re.fullmatch(read + "fadeout: wrote page.html\n", done.stderr)
    return Page("page.html")
