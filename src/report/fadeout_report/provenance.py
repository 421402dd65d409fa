"""The closing section: what was run, and how."""
from __future__ import annotations

from .document import Section
from .study import Study
from .wording import day_name, number

MAX_LINES = 2000
MAX_LINE = 400


def provenance(study: Study) -> Section:
    results, analysis = study.results, study.analysis
    replicates = results.numbers("replicates_run")
    dates = (f", from {day_name(results, 0)} to {day_name(results, analysis.days)}"
             if results.date(analysis.days) else "")
    seconds = results.attribute("wall_time")
    facts = {
        "Model": f"{analysis.model}, {analysis.kernel} kernel",
        "Days": f"{analysis.days:,}{dates}",
        "Points": f"{results.points:,}",
        "Samples": analysis.method and f"{results.length('sample'):,} ({analysis.method})",
        "Replicates": " to ".join(f"{n:,.0f}" for n in sorted({min(replicates), max(replicates)})),
        "Estimator": "splitting" if analysis.splitting else "",
        "Seed": results.attribute("seed"),
        "Version of fadeout": results.attribute("fadeout_version"),
        "Results revision": results.attribute("results_revision"),
        "Command": results.attribute("command"),
        "Tables": results.attribute("tables_read"),
        "Ranks": results.attribute("ranks"),
        "Threads": results.attribute("threads"),
        "Instruction set": results.attribute("simd"),
        "Wall time": seconds and f"{number(float(seconds), 3)} s",
    }
    return Section("Scenario and provenance",
                   facts={name: value for name, value in facts.items() if value},
                   listing=_listing(results.attribute("scenario")))


def _listing(scenario: str) -> str:
    """With a country's tables written in, a scenario can be many megabytes."""
    lines = [line if len(line) <= MAX_LINE else line[:MAX_LINE] + " …"
             for line in scenario.splitlines()[:MAX_LINES]]
    text = "\n".join(lines)
    return scenario if text == scenario.rstrip("\n") else (
        text + "\n\n# This is cut short. `fadeout export FILE scenario` gives all of it.")
