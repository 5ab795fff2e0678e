"""`make bench`, or `make bench ARGS="sync fan_out"` for some. Fails if a target is missed."""

import sys
from importlib import import_module
from pathlib import Path

from chalicelib.local import offline

offline.hide_aws_account()
known = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"No benchmark {', '.join(unknown)}. There are: {', '.join(known)}")

missed = 0
for name in sys.argv[1:] or known:
    print(f"\n{name}", flush=True)
    for figure in import_module(f"tests.bench.bench_{name}").run():
        bounds = {"at most": figure.at_most, "at least": figure.at_least}
        target = ", ".join(f"{word} {n:g}" for word, n in bounds.items() if n is not None)
        verdict = f"  ({target}: {'met' if figure.met else 'MISSED'})" if target else ""
        print(f"  {figure.what:<68}{figure.value:>12,.2f} {figure.unit}{verdict}", flush=True)
        missed += not figure.met
sys.exit(missed > 0)
