"""Benchmarks. Each `bench_<name>.py` has a `run()` that yields `Figure`s."""

from typing import NamedTuple


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    # The target, for a figure that has one.
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self):
        too_high = self.at_most is not None and self.value > self.at_most
        too_low = self.at_least is not None and self.value < self.at_least
        return not (too_high or too_low)


def percentile(values, percent):
    ordered = sorted(values)
    return ordered[min(len(ordered) - 1, int(len(ordered) * percent / 100))]
