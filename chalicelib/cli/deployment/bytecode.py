"""Bytecode for Lambda, whose disk is read-only: without it each cold start compiles everything.

Zipping resets file times, so each file carries a hash of its source, which Python checks on
import. Bytecode that is out of date is therefore ignored, never run.
"""

import importlib.util
import py_compile
import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_CHECKED_HASH = importlib.util.MAGIC_NUMBER + (0b11).to_bytes(4, "little")


def write(sources: Iterable[Path], root: Path, target: Path) -> None:
    """Compile files under `root` to the same places under `target`."""
    for source in sources:
        name = source.relative_to(root)
        filename = f"{name.stem}.{sys.implementation.cache_tag}.pyc"
        compiled = target / name.parent / "__pycache__" / filename
        header = _CHECKED_HASH + importlib.util.source_hash(source.read_bytes())
        if compiled.exists() and compiled.read_bytes().startswith(header):
            continue
        # Libraries ship the odd template or sample that is not valid Python.
        with warnings.catch_warnings(action="ignore"), suppress(py_compile.PyCompileError):
            py_compile.compile(
                str(source),
                str(compiled),
                name.as_posix(),
                doraise=True,
                optimize=0,
                invalidation_mode=py_compile.PycInvalidationMode.CHECKED_HASH,
            )


def write_tree(root: Path, target: Path) -> None:
    write(root.rglob("*.py"), root, target)
