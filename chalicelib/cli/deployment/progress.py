"""Running named steps where the operator can watch."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.console import Console
from rich.text import Text

from chalicelib.errors import SetupError, StationError


class Step(NamedTuple):
    title: str
    run: Callable[[], object]


class Progress:
    def __init__(self) -> None:
        self._console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
        self._status = self._console.status("")
        self._detail = ""

    def say(self, line: str = "") -> None:
        self._console.print(line)

    def detail(self, line: str) -> None:
        """What the step is doing now: one changing line on a terminal, else a line each."""
        if self._console.is_terminal:
            self._status.update(Text(line[:100]))
        elif line != self._detail:
            self.say(f"      {line}")
        self._detail = line

    def announce(self, steps: Sequence[Step]) -> None:
        for number, step in enumerate(steps, 1):
            self.say(f"{number:4}. {step.title}")

    def run(self, steps: Sequence[Step]) -> None:
        for number, step in enumerate(steps, 1):
            self.say(f"[{number}/{len(steps)}] {step.title}")
            started = time.monotonic()
            try:
                with self._status:
                    self._status.update("")
                    step.run()
            except (StationError, OSError) as error:
                raise SetupError(
                    f"{error}\nOnce that is put right, run the same command again to carry on."
                ) from None
            if (seconds := time.monotonic() - started) >= 5:
                self.say(f"      took {seconds:.0f} s")
