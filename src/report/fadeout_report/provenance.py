"""The closing section: what was run, and how."""
from __future__ import annotations

from .document import Section
from .study import Study
from .wording import day_name, number


def provenance(study: Study) -> Section:
    results, briefing = study.results, study.briefing
    replicates = results.numbers("replicates_run")
    dates = (f", from {day_name(results, 0)} to {day_name(results, briefing.days)}"
             if results.date(briefing.days) else "")
    seconds = results.attribute("wall_time")
    facts = {
        "Model": f"{briefing.model}, {briefing.kernel} kernel",
        "Days": f"{briefing.days:,}{dates}",
        "Points": f"{results.points:,}",
        "Samples": briefing.method and f"{results.length('sample'):,} ({briefing.method})",
        "Replicates": " to ".join(f"{n:,.0f}" for n in sorted({min(replicates), max(replicates)})),
        "Estimator": "splitting" if briefing.splitting else "",
        "Seed": results.attribute("seed"),
        "Version of fadeout": results.attribute("fadeout_version"),
        "Results revision": results.attribute("results_revision"),
        "Command": results.attribute("command"),
        "Ranks": results.attribute("ranks"),
        "Threads": results.attribute("threads"),
        "Instruction set": results.attribute("simd"),
        "Wall time": seconds and f"{number(float(seconds), 3)} s",
    }
    return Section("Scenario and provenance",
                   facts={name: value for name, value in facts.items() if value},
                   listing=results.attribute("scenario"))
