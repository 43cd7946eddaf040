"""How much faster `tgr batch` is with two workers than with one, and what a tiny item costs.

Run it on an idle machine: python -m benchmarks.batch_speedup

A first pass picks the planted instances that take between 0.2 and 2 s. These are repeated until they
fill about 30 s. Times are those of the whole command, start-up included.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
SHORTEST, LONGEST = 0.2, 2.0


def timed_batch(source: Path, workers: int, *flags: str) -> tuple[float, list[dict[str, Any]]]:
    command = [sys.executable, "-m", "tgr_exact", "batch", str(source), "--workers", str(workers), *flags]
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in ((0, 3) if "--time-limit" in flags else (0,)):
        sys.exit(done.stderr)
    return time.perf_counter() - started, list(map(json.loads, done.stdout.splitlines()))


def longer_items(source: Path, seconds: float) -> list[str]:
    lines = source.read_text().split("\n")
    _, records = timed_batch(source, 1, "--time-limit", str(LONGEST))
    fitting = [r for r in records if r["status"] != "unknown" and r["seconds"] >= SHORTEST]
    if not fitting:
        sys.exit(f"no instance of {source} takes {SHORTEST} to {LONGEST} s; name other ones with --source")
    chosen = []
    for record in cycle(fitting):
        chosen.append(lines[record["line"] - 1])
        seconds -= record["seconds"]
        if seconds <= 0:
            break
    return chosen


def report(title: str, source: Path, repeats: int) -> None:
    rounds = [[timed_batch(source, workers) for workers in (1, 2)] for _ in range(repeats)]
    one, two = (median(seconds for seconds, _ in runs) for runs in zip(*rounds))
    items = len(rounds[0][0][1])
    print(f"{title}: {items} items, 1 worker {one:.1f} s, 2 workers {two:.1f} s, speed-up {one / two:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, default=ROOT / "benchmarks" / "planted.jsonl")
    parser.add_argument("--seconds", type=float, default=30, help="the work to aim for")
    parser.add_argument("--repeats", type=int, default=1, help="report the median of this many runs")
    arguments = parser.parse_args()
    report("tiny", ROOT / "tests" / "cases" / "tiny.jsonl", arguments.repeats)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "longer.jsonl"
        source.write_text("\n".join(longer_items(arguments.source, arguments.seconds)) + "\n")
        report("longer", source, arguments.repeats)


if __name__ == "__main__":
    main()
