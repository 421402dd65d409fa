#!/usr/bin/env python3
"""Writes the manual's pages on commands, keys and limits from the program's own declarations.

    tools/reference.py [PROGRAM [FOLDER]]     by default build/fadeout and docs/reference
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
NOTICE = "<!-- tools/reference.py writes this page. To change it, edit the source. -->"
CLASSICAL = ["macdonald", "garki", "ross"]
SINGLE_TABLES = {"parameters", "initial", "calibrate", "burden", "fit", "movement"}
REPEATED_TABLES = {"vector", "drug", "vaccine", "season", "series", "place"}
LEGEND = (
    "A meaning starts with the symbol that the papers use, where they have one. A share runs from "
    "0 to 1. A season or a series can vary the keys that are marked †. "
    "[The scenario file](scenario.md) says how to name a key outside its table, and has the keys "
    "that are not numbers. A kernel may have [a lower limit](limits.md#sizes) on the population.")

PRESET_NOTES = {
    "`[[vector]]`": "A key that you leave out has the value of the `species`:",
    "`[[drug]]`": "A key that you leave out has the value of the drug with that `name`, or of its "
                  "`preset`:",
    "`[[vaccine]]`": "A key that you leave out has the value of the vaccine with that `name`, or "
                     "of its `preset`:",
    "`bed_nets`": "A `product` replaces these defaults. Without `resistance` it gives:",
    "`spraying`": "A `product` replaces these defaults:"}

Key = dict[str, Any]


class Table(NamedTuple):
    rows: tuple[str, ...]
    presets: str


def ask(program: Path, *words: str) -> str:
    return subprocess.run([str(program), *words], check=True, capture_output=True, text=True).stdout


def number(value: float) -> str:
    if abs(value) >= 1e6 and re.fullmatch(r"-?\d0+", f"{value:.0f}"):
        return f"{value:.0e}".replace("e+0", "e").replace("e+", "e")
    return f"{value:.12g}"


def row(key: Key) -> str:
    allowed = (f"{number(key['min'])} or more" if key["max"] is None
               else f"{number(key['min'])} to {number(key['max'])}")
    cells = [f"`{key['key']}`" + " †" * key["seasonal"], key["meaning"], key["unit"],
             "" if key["default"] is None else number(key["default"]), allowed]
    return "| " + " | ".join(cells) + " |"


def heading_of(table: str, is_intervention: bool) -> str:
    if table in SINGLE_TABLES:
        return f"`[{table}]`"
    if table in REPEATED_TABLES and not is_intervention:
        return f"`[[{table}]]`"
    return f"`{table}`" if table else "The top of the file"


def presets_table(rows: list[Key]) -> str:
    names = list(rows[0])[1:]
    lines = [["Preset", *(f"`{name}`" for name in names)], *(
        [f"`{row['key']}`", *(f"{row[name]:.7g}" for name in names)] for row in rows)]
    head, *body = ("| " + " | ".join(cells) + " |" for cells in lines)
    return "\n".join([head, "|---" * (len(names) + 1) + "|", *body])


def tables_of(program: Path, model: str) -> dict[str, Table]:
    """A model's tables, by their headings."""
    listed = json.loads(ask(program, "keys", model, "--format", "json"))
    tables: dict[str, Table] = {}
    is_past_products = False
    for key in listed["keys"]:
        name = key["table"]
        # A vaccine is both a product, which comes before [initial], and a type of intervention.
        is_past_products |= name == "initial"
        heading = heading_of(name, is_past_products)
        if heading not in tables:
            presets = listed.pop(f"{name}_presets", None)
            tables[heading] = Table((), presets_table(presets) if presets else "")
        tables[heading] = tables[heading]._replace(rows=(*tables[heading].rows, row(key)))
    return tables


def section(heading: str, table: Table) -> list[str]:
    head = ["| Key | Meaning | Unit | Default | Range |", "|---|---|---|---|---|"]
    parts = [f"## {heading}", "\n".join([*head, *table.rows]) if table.rows else "",
             PRESET_NOTES.get(heading, "") if table.presets else "", table.presets]
    return [part for part in parts if part]


def keys_page(program: Path, title: str, models: list[str]) -> str:
    """A table that several models have in common is given once."""
    tables = {model: tables_of(program, model) for model in models}
    parts = [f"# {title}", f"These are all the numbers that a scenario can set, as "
             f"`fadeout keys {models[0]}` lists them. A heading without brackets is a type of "
             f"`[[intervention]]`. {LEGEND}"]
    for heading in dict.fromkeys(heading for own in tables.values() for heading in own):
        users: dict[Table, list[str]] = {}
        for model, own in tables.items():
            if heading in own:
                users.setdefault(own[heading], []).append(model)
        for table, some in users.items():
            parts += section(heading + (f" in {' and '.join(some)}" if some != models else ""),
                             table)
    return "\n\n".join(parts)


def vivax_page(program: Path) -> str:
    imperial = tables_of(program, "imperial")
    parts = ["# Keys of the vivax model",
             "These are the keys that are new in this model, or have another default than in "
             "[the Imperial College model](keys-imperial.md). It has that model's other keys too, "
             "except `subpatent_days` and those for severe disease, immunity to infection and to "
             "detection, vaccines and drug resistance. `fadeout keys vivax` lists them all."]
    for heading, table in tables_of(program, "vivax").items():
        shared = imperial[heading]
        own = Table(tuple(one for one in table.rows if one not in shared.rows),
                    table.presets * (table.presets != shared.presets))
        if own.rows or own.presets:
            parts += section(heading, own)
    return "\n\n".join(parts)


def commands_page(program: Path) -> str:
    overview = ask(program, "--help")
    parts = ["# Commands", "This is what `fadeout --help` and `fadeout COMMAND --help` print.",
             f"```text\n{overview}```"]
    for command in re.findall(r"^  ([a-z]+) ", overview, re.MULTILINE):
        parts += [f"## `{command}`", f"```text\n{ask(program, command, '--help')}```"]
    return "\n\n".join(parts)


def limits_page(program: Path) -> str:
    """The page as it stands, with its table of pairs written anew."""
    refused: dict[str, list[str]] = {}
    for limit in json.loads(ask(program, "limits", "--format", "json"))["limits"]:
        keys = ", ".join(f"`{key}`" for key in (limit["keys"] or "").split(", ") if key)
        cell = limit["cannot_use"] + (f" ({keys})" if keys else "")
        refused.setdefault(limit["with"], []).append(cell)
    rows = "".join(f"| {name} | {'; '.join(all_)} |\n" for name, all_ in refused.items())
    page = (ROOT / "docs" / "reference" / "limits.md").read_text(encoding="utf-8")
    return re.sub(r"(\| With \| You cannot use \|\n\|---\|---\|\n)(\|.*\n)*",
                  lambda table: table[1] + rows, page)


def main(program: Path = ROOT / "build" / "fadeout",
         folder: Path = ROOT / "docs" / "reference") -> None:
    pages = {"commands.md": commands_page(program),
             "keys.md": keys_page(program, "Keys of the classical models", CLASSICAL),
             "keys-imperial.md": keys_page(program, "Keys of the Imperial College model",
                                           ["imperial"]),
             "keys-vivax.md": vivax_page(program)}
    for name, text in pages.items():
        (folder / name).write_text(f"{text}\n\n{NOTICE}\n", encoding="utf-8")
    (folder / "limits.md").write_text(limits_page(program), encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
