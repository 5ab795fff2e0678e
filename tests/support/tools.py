"""Programs that some tests need."""

import os
import shutil

import pytest


def unavailable(what):
    """Skip for want of `what`, except in CI, which installs everything."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"needs {what}")


def find_program(*names):
    path = f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin"
    return next(filter(None, (shutil.which(name, path=path) for name in names)), None)


def require_program(*names):
    return find_program(*names) or unavailable(names[0])
