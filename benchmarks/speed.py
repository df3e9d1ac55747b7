"""Processor time of a command, a screen, a sweep and a design, beside the first release and TESPy.

    python benchmarks/speed.py [--quick] [--screens NAME ...]

Each of the three works in a process of its own, and they take turns, so that a drifting host
slows all alike. Only the command counts its imports. Exits with 1 if a target is missed or the
results differ.
"""

import argparse
import io
import json
import math
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
import time
from itertools import count
from pathlib import Path
from statistics import median

import duties

FIRST_RELEASE = "1ac3ff0"
HERE = Path(__file__).resolve().parent
COOLING = 10.0  # K, of the source in the sweep
SEARCHED = 6e-5  # the share of the COP within which a best pressure is sought
_shifts = count(1)


def fresh(case):
    """With every temperature moved by less than 0.01 K, so that no state is remembered."""
    shift = 1e-7 * next(_shifts)

    def moved(text):
        return f"{float(text.split()[0]) + shift} °C" if str(text).endswith("°C") else text

    return {
        name: {key: moved(one) for key, one in part.items()} if isinstance(part, dict) else part
        for name, part in case.items()
    }


def timed(work):
    start = time.process_time()
    answer = work()
    return time.process_time() - start, answer


# What the three processes do. Each job gives its seconds and what it found.


def designs(case, repeats):
    import heatlift

    cases = [fresh(one) for one in (case if isinstance(case, list) else [case]) * repeats]
    seconds, results = timed(lambda: [heatlift.solve(one).to_dict() for one in cases])
    return seconds / len(cases), results[0]


def sweep(lowest, rows):
    import heatlift

    grid = {
        "source.inlet": f"{lowest} to 80 °C in {rows} points",
        "sink.outlet": "120 to 160 °C in 100 points",
        "source.outlet": f"source.inlet - {COOLING} K",
    }
    seconds, table = timed(lambda: heatlift.sweep(duties.CASE, grid, workers=1))
    return seconds / len(table), table[["source.inlet_K", "sink.outlet_K", "cop"]].values.tolist()


def screen(name, which):
    import pandas as pd

    import heatlift
    from heatlift.fluids.facts import screening_candidates

    case, choices = duties.SCREENS[name], [{}]
    if which == "few":
        choices = [{"refrigerants": duties.FEW_REFRIGERANTS}]
    elif which == "same":
        blends = [one for one in screening_candidates() if one.startswith(("R4", "R5"))]
        pure = [one for one in screening_candidates() if one not in blends]
        choices = [{"refrigerants": pure}, {"refrigerants": blends, "cycles": duties.NO_VESSEL}]
    heatlift.screen(case, refrigerants=["n-pentane"], workers=1)  # for its imports
    seconds, tables = timed(lambda: [heatlift.screen(case, workers=1, **one) for one in choices])
    rows = pd.concat(tables)
    solved = rows[rows["status"] == "solved"].groupby(["refrigerant", "cycle"])["cop"].max()
    return seconds, {", ".join(key): cop for key, cop in solved.items()}


def memory(solves):
    """Megabytes: resident after a tenth of the solves and after all, and the highest ever."""
    import psutil

    found = []
    for hundreds in (solves // 1000, 9 * solves // 1000):
        for _ in range(10 * hundreds):
            designs(duties.CASE, 10)
        found.append(psutil.Process().memory_info().rss / 1e6)
    return [*found, megabytes(resource.getrusage(resource.RUSAGE_SELF))]


def tespy_design(name, *starts):
    import peer

    seconds, network = timed(lambda: getattr(peer, name)(*starts))
    return seconds, network.solve()


def tespy_sweep(points):
    import peer

    network = peer.single_stage()
    seconds, cops = timed(lambda: [network.solve(a, a - COOLING, b) for a, b, _ in points])
    return seconds / len(cops), cops


def serve():
    jobs = {f.__name__: f for f in (designs, sweep, screen, memory, tespy_design, tespy_sweep)}
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(jobs[name](*arguments)), flush=True)


class Contestant:
    """A process that imports heatlift from `tree`, as a user's script would."""

    def __init__(self, tree):
        self.tree = tree
        unset = ("HEATLIFT_QUICK_LOAD", "PYTHONDONTWRITEBYTECODE")  # an installed one has bytecode
        self.environment = {k: v for k, v in os.environ.items() if k not in unset}
        self.environment |= {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
        self.process = self._start(__file__, "--serve", stdin=subprocess.PIPE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.communicate()

    def __call__(self, *job):
        print(json.dumps(job), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def whole_process(self, *arguments):
        """Its seconds, what it printed, and its peak megabytes."""
        with self._start(*arguments) as process:
            printed = process.stdout.read()
            _, _, usage = os.wait4(process.pid, 0)
        return usage.ru_utime + usage.ru_stime, json.loads(printed), megabytes(usage)

    def _start(self, *arguments, stdin=None):
        options = {"cwd": HERE, "env": self.environment, "text": True, "stdin": stdin}
        return subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, **options)


def megabytes(usage):
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def furthest(ours, theirs):
    """The largest relative difference between two lists; a missing value is infinitely far."""
    gaps = [abs(a / b - 1) for a, b in zip(ours, theirs, strict=True)]
    return math.inf if any(map(math.isnan, gaps)) else max(gaps)


def accounts(result):
    """Each UA and each loss that is more than rounding."""
    keys, floor = ("ua_W_K", "ts_loss_W", "exergy_destruction_W"), 1e-6 * result["heat_W"]
    return [one for part in result["components"] for k in keys if (one := part.get(k) or 0) > floor]


class Race:
    def __init__(self, now, first, tespy, is_quick):
        self.now, self.first, self.tespy, self.is_quick = now, first, tespy, is_quick
        self.times, self.checks = [], []

    def turns(self, number, job):
        """Ours and the first release's, alternately. The first turn, which loads, is dropped."""
        pairs = [(job(self.now, k), job(self.first, k)) for k in range(number + 1)]
        return pairs[1:]

    def enter(self, label, pairs, tespy=None, target=None):
        now, first = (1e3 * median(pair[k][0] for pair in pairs) for k in (0, 1))
        gain = median(theirs[0] / ours[0] for ours, theirs in pairs)
        beside = (1e3 * tespy, 1e3 * tespy / now) if tespy else ("", "")
        verdict = "" if target is None else f"{target:g}: {'met' if gain >= target else 'MISSED'}"
        self.times.append([label, now, first, gain, verdict, *beside])

    def check(self, label, value, most):
        self.checks.append(
            [label, f"{value:.3g}", f"{most:g}", "met" if value <= most else "MISSED"]
        )

    def command(self, folder):
        import tomli_w

        (path := folder / "thesis.toml").write_bytes(tomli_w.dumps(duties.CASE).encode())
        line = ("-m", "heatlift", "run", str(path), "--json")
        pairs = self.turns(1 if self.is_quick else 3, lambda one, _: one.whole_process(*line))
        script = "import peer; print(peer.single_stage().solve())"
        self.enter("heatlift run", pairs, self.tespy.whole_process("-c", script)[0], 2.5)
        (_, ours, peak), (_, theirs, _) = pairs[-1]
        self.check(
            "run: COP against the first release", furthest([ours["cop"]], [theirs["cop"]]), 1e-7
        )
        self.check("run: peak MB", peak, 200)

    def design(self, label, case, network=None, target=None, repeats=20):
        pairs = self.turns(3 if self.is_quick else 15, lambda one, _: one("designs", case, repeats))
        (_, ours), (_, theirs) = pairs[-1]
        self.check(f"{label}: COP", furthest([ours["cop"]], [theirs["cop"]]), 1e-7)
        self.check(f"{label}: UA and losses", furthest(accounts(ours), accounts(theirs)), 1e-5)
        runs = [self.tespy("tespy_design", *job) for job in (network(ours) if network else ())]
        self.enter(label, pairs, min(seconds for seconds, _ in runs) if runs else None, target)
        if runs:
            self.check(f"{label}: COP against TESPy", furthest([ours["cop"]], [runs[0][1]]), 2e-4)

    def sweep(self):
        pairs = self.turns(1 if self.is_quick else 5, lambda one, k: one("sweep", 60 + k / 7, 5))
        (_, ours), (_, theirs) = pairs[-1]
        cops = [[cop for _, _, cop in points] for points in (ours, theirs)]
        last = ours[::-1][: 5 if self.is_quick else 40]  # it needs to start near its solution
        seconds, found = self.tespy("tespy_sweep", last)
        self.enter("sweep, a point", pairs, seconds, 2.5)
        self.check("sweep: COP", furthest(*cops), 1e-7)
        self.check("sweep: COP against TESPy", furthest(found, [cop for _, _, cop in last]), 2e-4)

    def screen(self, name, which):
        """The first release refused a blend in any layout with a vessel, so the "same" work for
        both leaves those out. Each screen has new processes, which have loaded no fluid yet."""
        pairs = []
        for _ in range(1 if self.is_quick else 3):
            with Contestant(self.now.tree) as now, Contestant(self.first.tree) as first:
                pairs.append([one("screen", name, which) for one in (now, first)])
        (_, ours), (_, theirs), name = *pairs[0], f"{name}, {which}"
        self.enter(f"screen {name}: {len(ours)} solved, were {len(theirs)}", pairs, target=3)
        losses = {key: 1 - ours.get(key, 0) / cop for key, cop in theirs.items()}
        self.check(f"screen {name}: the most that a COP is lower", max(losses.values()), SEARCHED)
        for key in (key for key, loss in losses.items() if loss > SEARCHED):
            print(f"{name}: {key} was {theirs[key]:.6f} and is {ours.get(key, math.nan):.6f}")

    def memory(self, screens):
        for name in screens:
            self.now("screen", name, "few" if self.is_quick else "all")
        solves = 1000 if self.is_quick else 5000
        early, late, peak = self.now("memory", solves)
        self.check(f"MB gained from {solves // 10} to {solves} designs", late - early, 2)
        self.check("peak MB of all the above in one process", peak, 200)


def blend_network(result):
    """TESPy starts from our states, with the high pressure 3 % off."""
    suction, discharge, liquid = result["states"][:3]
    pressures = suction["p_Pa"], 1.03 * discharge["p_Pa"]
    return [
        ("blend", "R407C.mix", *pressures, *(s["h_J_kg"] for s in (suction, discharge, liquid)))
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="few turns and few refrigerants")
    parser.add_argument("--screens", nargs="*", choices=duties.SCREENS, default=["thesis", "floor"])
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve:
        return serve()
    from heatlift.io.text import table

    archive = subprocess.check_output(
        ["git", "archive", FIRST_RELEASE, "heatlift"], cwd=HERE.parent
    )
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(folder, filter="data")
        race = Race(*map(Contestant, (HERE.parent, folder, HERE.parent)), options.quick)
        race.command(Path(folder))
        race.design("single stage", duties.CASE, lambda _: [["single_stage"]] * 3, 2)
        race.design("24 other single stages", duties.MIXED_CASES, target=2, repeats=1)
        race.design("two stages", duties.TWO_STAGE_CASE, lambda _: [["two_stage"]] * 3, 2)
        race.design("16 other two stages", duties.MIXED_TWO_STAGE_CASES, target=2, repeats=1)
        race.design("ten stages", duties.MANY_STAGE_CASE, repeats=1)
        race.design("R407C", duties.BLEND_CASE, None if options.quick else blend_network)
        race.sweep()
        for name in options.screens:
            for which in ["few"] if options.quick else ["all", "same"]:
                race.screen(name, which)
        race.memory(options.screens)
    headings = ["", "ms", "first release", "times faster", "target", "TESPy", "times faster"]
    print(table(headings, race.times), table(["", "found", "at most", ""], race.checks), sep="\n\n")
    return int(any("MISSED" in str(cell) for row in race.times + race.checks for cell in row))


if __name__ == "__main__":
    sys.exit(main())
