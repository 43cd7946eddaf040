"""Cases with known answers, and the public data where it is present."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PUBLIC = Path(os.environ.get("TGR_DATA", ROOT.parent / "shared" / "data"))


def cases(name):
    return [
        json.loads(line) for line in (ROOT / "tests" / "cases" / f"{name}.jsonl").read_text().splitlines()
    ]


def public(relative):
    """The path of a public data file; skips the test where it is absent."""
    path = PUBLIC / relative
    if not path.exists():
        pytest.skip(f"public data {relative} is absent; set TGR_DATA")
    return path
