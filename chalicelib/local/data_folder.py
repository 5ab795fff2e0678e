"""The folder that holds a local station, open to one process at a time."""

import hashlib
import os
import secrets
import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from chalicelib.errors import SetupError
from chalicelib.local import offline
from chalicelib.local.item_store import ItemStore
from chalicelib.local.object_store import ObjectStore


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with ExitStack() as opened:
                path.mkdir(mode=0o700, parents=True, exist_ok=True)
                lock = sqlite3.connect(path / "lock", timeout=0, check_same_thread=False)
                _lock(opened.enter_context(closing(lock)), path)
                self.secret = _secret(path / "secret")
                self.items = opened.enter_context(closing(ItemStore(path / "items.sqlite")))
                self.objects = opened.enter_context(closing(ObjectStore(path / "objects")))
                self._opened = opened.pop_all()
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise SetupError(f"Cannot use {path} as the data folder: {cause}.") from None

    @property
    def signing_key(self) -> str:
        return hashlib.sha256(f"signing:{self.secret}".encode()).hexdigest()

    def new_session(self) -> Any:
        """A botocore session whose DynamoDB and S3 are this folder."""
        session = offline.new_session(self.secret)
        self.items.attach(session)
        offline.answer(session, "s3", self.objects)
        offline.seal(session)
        return session

    def remove_expired(self) -> None:
        self.items.remove_expired()
        self.objects.remove_expired()

    def close(self) -> None:
        self._opened.close()


def _lock(file: sqlite3.Connection, folder: Path) -> None:
    # SQLite's lock works on every system, and goes with the process however that ends.
    try:
        file.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        if "locked" not in str(error):
            raise
        raise SetupError(
            f"Another station is using {folder}. Stop it, or choose another folder with --data."
        ) from None


def _secret(path: Path) -> str:
    if not path.exists() or not path.stat().st_size:
        with open(os.open(path, os.O_WRONLY | os.O_CREAT, 0o600), "w") as file:
            file.write(secrets.token_urlsafe(32))
    return path.read_text()
