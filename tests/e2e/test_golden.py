"""Pins every data set of every example, on every kernel, to its results revision.

The digests of revision 1 are those of commit 966a278, except where it had no such example or gave
rank correlations that are undefined. With FADEOUT_RECORD_GOLDEN=1, a run of these tests adds the
digests of new cases, revisions and data sets. It never replaces one.
"""

import hashlib
import json
import os
import re

import pytest

from harness import ROOT, attributes, data_sets, fadeout, sets, write
from studies import CAMPAIGN, FIELD, STUDIES

STORED = ROOT / "tests" / "data" / "golden.jsonl"
RECORDING = "FADEOUT_RECORD_GOLDEN" in os.environ
EXAMPLES = {path.stem: path for path in sorted((ROOT / "jobs" / "scenarios").glob("*.toml"))}
SHOWERS = f"""
model = "imperial"
population = 300
days = 200
replicates = 4
parameters.eir = 20
initial.burn_in_days = 0
series = [{{ parameter = "rainfall", period = 12, days = {list(range(12))}, values = [
    0, 0, 9, 0, 14, 2, 0, 0, 0, 31, 0, 5] }}]
"""
TEXTS = {**STUDIES, "campaign": CAMPAIGN, "garki untreated": FIELD[:FIELD.index("[[interv")],
         "showers": SHOWERS}


def load():
    """By case and then by revision, the digests of the data sets. Revision 0 is a refusal, and has
    its cause in place of digests."""
    golden = {}
    for line in STORED.read_text().splitlines():
        case, revision, digests = json.loads(line)
        golden.setdefault(case, {})[revision] = digests
    return golden


def record(case, revision, digests):
    golden = load()
    own = golden.setdefault(case, {})
    own[revision] = {**digests, **own.get(revision, {})}
    write(STORED, "".join(json.dumps([case, revision, digests], sort_keys=True) + "\n"
                          for case, own in sorted(golden.items())
                          for revision, digests in sorted(own.items())))


def digest(values):
    content = repr(values.tolist()).encode() if values.dtype == object else values.tobytes()
    return hashlib.sha256(repr(values.shape).encode() + content).hexdigest()[:8]


def check(case, words):
    """Returns the revision of the result."""
    done = fadeout("run", *words, "-o", "out.h5", "--force", status=None)
    assert done.returncode in (0, 2), done.stderr
    if done.returncode == 2:
        # The cause is what lacks which feature, without the place, the reason and the advice.
        cause = re.search(r"the \w+ (model|kernel) has no [^,;\n]+", done.stderr)
        assert cause, done.stderr
        revision, digests = 0, {"cause": cause[0]}
    else:
        revision = int(attributes("out.h5")["results_revision"])
        digests = {name: digest(values) for name, values in data_sets("out.h5").items()}
    if RECORDING:
        record(case, revision, digests)
    assert digests == load()[case].get(revision), done.stderr
    return revision


def small_study(name, kernel):
    path = EXAMPLES.get(name) or write("s.toml", TEXTS[name])
    text = path.read_text()
    settings = {"kernel": kernel}
    if name in EXAMPLES:
        settings["replicates"] = 24
        if "[uncertainty]" in text:
            settings.update(replicates=2, uncertainty__samples=16)
        if name == "zanzibar" and kernel == "individual":
            settings.update(Mainland__population=20000, days=100)
        if name == "seasonal-district":
            settings.update(population=1000, initial__burn_in_days=100)
        if name == "national-plan":
            settings.update(population=300, uncertainty__samples=3)
        if name == "vivax-villages":
            settings.update(replicates=4)
        if "splitting" in text:
            settings.update(estimator__particles=10)
        if "population" not in text and kernel != "deterministic":
            settings.update(population=300)
        if "age_groups" in text and kernel != "deterministic":
            settings.update(output__age_groups=[[1, 9]] if kernel == "individual" else [])
    return [path, *sets(**settings)]


@pytest.mark.parametrize("kernel", ["individual", "binomial", "deterministic"])
@pytest.mark.parametrize("name", [*EXAMPLES, *TEXTS])
def test_results_change_only_with_the_revision(name, kernel):
    case, words = f"{name}, {kernel}", small_study(name, kernel)
    latest = check(case, words)
    stored = load()[case]
    assert latest == max(stored)
    for earlier in set(stored) - {latest}:
        assert check(case, [*words, "--revision", earlier]) == earlier
