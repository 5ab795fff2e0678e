"""The whole sweep of faults, over every write and job of the tour."""

import tempfile
from collections import Counter
from pathlib import Path

from tests import tour
from tests.bench import Figure, subjects
from tests.tour import trials
from tests.tour.world import World


def _sweep(subject):
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder, World(Path(folder), subject) as world:
        for example in tour.by_subject()[subject]:
            try:
                outcome = trials.undisturbed(world, example)
                if outcome.sent.effects:
                    counts.update(writes=1, repeating=int(example.repeats))
                    counts.update(trials=trials.sweep(world, example, outcome.positions))
            except AssertionError as failure:
                crashes = [line["traceback"] for line in world.take_crashes()]
                print(f"  {example.name}: {failure}", *crashes[-1:], sep="\n", flush=True)
                counts.update(failed=1)
    # The sweep is long, so show that it is moving.
    print(f"    {subject}: {counts['trials']} trials of {counts['writes']} writes", flush=True)
    return counts


def run():
    counts = sum((counts for _, counts in subjects.each(_sweep)), Counter())
    yield Figure("Kinds of write", counts["writes"], "")
    yield Figure("Of those, begun again by a resend", counts["repeating"], "")
    yield Figure("Trials", counts["trials"], "")
    yield Figure("Kinds of write that failed a trial", counts["failed"], "", at_most=0)
