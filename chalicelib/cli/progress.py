"""Showing how a long command is getting on."""

import time
from types import TracebackType
from typing import Self

import click
from rich.console import Console
from rich.filesize import decimal
from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

_SECONDS_BETWEEN_LINES = 15


class Meter:
    """One step at a time: a bar on a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        console = Console(stderr=True)
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TimeRemainingColumn(),
            console=console,
            transient=True,
            disable=not console.is_terminal,
        )
        self._task = self._bar.add_task("", total=None)
        self._step, self._unit = "", ""
        self._total: int | None = None
        self._next_line = 0.0

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def begin(self, step: str, total: int | None, unit: str = "bytes") -> None:
        self._step, self._total, self._unit = step, total, unit
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(step, total=total)

    def advance(self, amount: int) -> None:
        self._bar.advance(self._task, amount)
        amounts = [int(self._bar.tasks[0].completed), *([self._total] if self._total else [])]
        if self._unit == "bytes":
            line = f"{self._step}: {' of '.join(map(decimal, amounts))}"
        else:
            line = f"{self._step}: {' of '.join(f'{n:,}' for n in amounts)} {self._unit}"
        self._bar.update(self._task, description=line)
        if self._bar.disable and time.monotonic() >= self._next_line:
            self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
            self.say(line)

    def say(self, line: str) -> None:
        if self._bar.disable:
            click.echo(line, err=True)
        else:
            self._bar.console.print(line, markup=False, highlight=False)
