"""DynamoDB on one machine: ministack's engine in this process, with every write kept in SQLite.

ministack holds items in memory only. Its two item-writing functions are wrapped to note what
each call changed, and that is committed before the call returns. The file is ours: one row per
item, as DynamoDB JSON. This leans on ministack's internals, which is why its version is pinned.
"""

import io
import json
import sqlite3
import threading
from collections.abc import Coroutine
from pathlib import Path
from typing import Any

from botocore import UNSIGNED
from botocore.awsrequest import AWSResponse
from ministack.services import dynamodb as engine

from chalicelib import logs
from chalicelib.cloud import clock, tables
from chalicelib.cloud.tables import Table

_set_item, _remove_item = engine._set_item, engine._remove_item
_evaluate_condition = engine._evaluate_condition

_SCHEMA = """
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    CREATE TABLE IF NOT EXISTS items (
        tbl TEXT NOT NULL, pk TEXT NOT NULL, sk TEXT NOT NULL, item TEXT NOT NULL,
        PRIMARY KEY (tbl, pk, sk)
    );
"""


def _evaluate_quickly(expression: str, item: Any, values: Any, *more: Any, **options: Any) -> Any:
    """The engine parses a query's condition anew for each item of the partition.

    That takes seconds in a large one, so the forms that `cloud.records` writes are known here.
    """
    if options.get("slot") != "KeyConditionExpression" or ":partition" not in values:
        return _evaluate_condition(expression, item, values, *more, **options)
    key = item["gsk" if expression.startswith("gpk") else "sk"]["S"]
    if ":low" in values:
        return values[":low"]["S"] <= key <= values[":high"]["S"]
    return ":prefix" not in values or key.startswith(values[":prefix"]["S"])


engine._evaluate_condition = _evaluate_quickly


def _remember_as_sent(transaction: dict[str, Any]) -> None:
    """The engine's own copy shares items with its tables, so a resend could fail to match it."""
    if token := transaction.pop("ClientRequestToken", None):
        engine._txn_idempotency[token]["signature"] = transaction


class _Body(io.BytesIO):
    def stream(self) -> list[bytes]:
        return [self.getvalue()]


class ItemStore:
    """One at a time per process, since the engine's tables are global."""

    def __init__(self, path: Path) -> None:
        self._lock = threading.RLock()
        self._tables = {table.full_name: table for table in Table}
        # The current call's writes: the engine's table, the key, and the item before and after.
        self._written: list[tuple[Any, str, str, Any, Any]] = []
        self._file = sqlite3.connect(path, check_same_thread=False)
        self._file.executescript(_SCHEMA)
        engine._tables.clear()
        for table in Table:
            self._call("DynamoDB.CreateTable", json.dumps(tables.definition(table)).encode())
        # By known table: a newer release's folder must open far enough to be refused politely.
        for table in Table:
            rows = self._file.execute("SELECT pk, sk, item FROM items WHERE tbl = ?", [table.value])
            for pk, sk, item in rows:
                _set_item(engine._tables[table.full_name], pk, sk, json.loads(item))
        engine._set_item, engine._remove_item = self._noting_set, self._noting_remove

    def attach(self, session: Any) -> None:
        # The call never leaves this process, and signing it would cost as much as answering it.
        session.register("choose-signer.dynamodb", lambda **_: UNSIGNED)
        session.register("before-send.dynamodb", self._answer)

    def remove_expired(self) -> None:
        """What DynamoDB's time-to-live does."""
        now = clock.now()
        with self._lock:
            for name in self._tables:
                table = engine._tables[name]
                expired = [
                    (pk, sk)
                    for pk, partition in table["items"].items()
                    for sk, item in partition.items()
                    if "expires" in item and int(item["expires"]["N"]) <= now
                ]
                for pk, sk in expired:
                    self._noting_remove(table, pk, sk)
            self._persist()

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def _answer(self, request: Any, **_: Any) -> AWSResponse:
        operation = request.headers["X-Amz-Target"].decode()
        with self._lock:
            status, headers, body = self._call(operation, request.body)
            if status == 200 and operation.endswith("TransactWriteItems"):
                _remember_as_sent(json.loads(request.body))
            if not self._persist():
                status, headers, body = 500, {}, b'{"__type": "InternalServerError"}'
        return AWSResponse(request.url, status, headers, _Body(body))

    def _call(self, operation: str, body: bytes) -> tuple[int, dict[str, str], bytes]:
        call: Coroutine[None, None, Any] = engine.handle_request(
            "POST", "/", {"x-amz-target": operation}, body, {}
        )
        try:
            # A coroutine in form only: it never waits, so one step finishes it.
            call.send(None)
        except StopIteration as finished:
            status, headers, reply = finished.value
            return status, headers, reply if isinstance(reply, bytes) else reply.encode()
        raise RuntimeError("ministack's DynamoDB engine waited; this version is not supported")

    def _noting_set(self, table: Any, pk: str, sk: str, item: Any) -> Any:
        before = _set_item(table, pk, sk, item)
        self._written.append((table, pk, sk, before, item))
        return before

    def _noting_remove(self, table: Any, pk: str, sk: str) -> Any:
        before = _remove_item(table, pk, sk)
        self._written.append((table, pk, sk, before, None))
        return before

    def _persist(self) -> bool:
        """Commit what was noted. If the disk refuses, memory goes back to match it."""
        written, self._written = self._written, []
        try:
            if written:
                with self._file:
                    for table, pk, sk, _, item in written:
                        self._write_row(self._tables[table["TableName"]], pk, sk, item)
        except sqlite3.Error as error:
            logs.warning("disk_refused_write", reason=str(error))
            for table, pk, sk, before, _ in reversed(written):
                if before is None:
                    _remove_item(table, pk, sk)
                else:
                    _set_item(table, pk, sk, before)
            # Or a resend of the transaction would be told that it had succeeded.
            engine._txn_idempotency.clear()
            return False
        return True

    def _write_row(self, table: Table, pk: str, sk: str, item: Any) -> None:
        if not table.durable:
            return
        key = table.value, pk, sk
        if item is None:
            self._file.execute("DELETE FROM items WHERE tbl = ? AND pk = ? AND sk = ?", key)
        else:
            self._file.execute("REPLACE INTO items VALUES (?, ?, ?, ?)", (*key, json.dumps(item)))
