#!/usr/bin/env python3
"""Writes the manual's pages on commands, keys and limits from the program's own declarations.

    tools/reference.py [PROGRAM [FOLDER]]     by default build/fadeout and docs/reference
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
NOTICE = "<!-- tools/reference.py writes this page. To change it, edit the source. -->"
CLASSICAL = ["macdonald", "garki", "ross"]
SINGLE_TABLES = {"parameters", "initial", "calibrate", "fit", "movement"}
REPEATED_TABLES = {"vector", "drug", "vaccine", "season", "series", "place"}
LEGEND = (
    "A meaning starts with the symbol that the papers use, where they have one. A share runs from "
    "0 to 1. A season or a series can vary the keys that are marked †. "
    "[The scenario file](scenario.md) says how to name a key outside its table, and has the keys "
    "that are not numbers. A kernel may have [a lower limit](limits.md#sizes) on the population.")

Key = dict[str, Any]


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


def tables_of(program: Path, model: str) -> dict[str, str]:
    """The rows of each of a model's tables, by the table's heading."""
    tables: dict[str, list[str]] = {}
    is_past_products = False
    for key in json.loads(ask(program, "keys", model, "--format", "json"))["keys"]:
        name = key["table"]
        # A vaccine is both a product, which comes before [initial], and a type of intervention.
        is_past_products |= name == "initial"
        if name in SINGLE_TABLES:
            heading = f"`[{name}]`"
        elif name in REPEATED_TABLES and not (name == "vaccine" and is_past_products):
            heading = f"`[[{name}]]`"
        else:
            heading = f"`{name}`" if name else "The top of the file"
        tables.setdefault(heading, []).append(row(key))
    return {heading: "\n".join(rows) for heading, rows in tables.items()}


def keys_page(program: Path, title: str, models: list[str]) -> str:
    """A table that several models have in common is given once."""
    users: dict[tuple[str, str], list[str]] = {}
    for model in models:
        for table in tables_of(program, model).items():
            users.setdefault(table, []).append(model)
    headings = list(dict.fromkeys(heading for heading, _ in users))
    parts = [f"# {title}", f"These are all the numbers that a scenario can set, as "
             f"`fadeout keys {models[0]}` lists them. A heading without brackets is a type of "
             f"`[[intervention]]`. {LEGEND}"]
    for (heading, rows), own in sorted(users.items(), key=lambda one: headings.index(one[0][0])):
        parts += [f"## {heading}" + (f" in {' and '.join(own)}" if own != models else ""),
                  f"| Key | Meaning | Unit | Default | Range |\n|---|---|---|---|---|\n{rows}"]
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
             "keys-vivax.md": keys_page(program, "Keys of the vivax model", ["vivax"])}
    for name, text in pages.items():
        (folder / name).write_text(f"{text}\n\n{NOTICE}\n", encoding="utf-8")
    (folder / "limits.md").write_text(limits_page(program), encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
