"""Finding app.py and its neighbours, in a checkout or in the installed package."""

import importlib.util
import sys
from pathlib import Path
from types import ModuleType

PACKAGE = Path(__file__).resolve().parent.parent


def root() -> Path:
    """The folder that holds app.py, requirements.txt and infra."""
    bundled = PACKAGE / "_project"
    return bundled if bundled.is_dir() else PACKAGE.parent


def load_app() -> ModuleType:
    if "app" not in sys.modules:
        spec = importlib.util.spec_from_file_location("app", root() / "app.py")
        if spec is None or spec.loader is None:
            raise ImportError(f"No app.py in {root()}")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        sys.modules["app"] = module
    return sys.modules["app"]
