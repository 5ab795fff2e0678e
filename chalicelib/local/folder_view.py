"""A data folder opened for reading alone, which needs no lock and so works beside `serve`."""

import base64
import json
import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from chalicelib.cloud import records
from chalicelib.cloud.tables import Table
from chalicelib.errors import SetupError
from chalicelib.local import offline
from chalicelib.local.object_store import Call, ObjectStore, open_read_only

_PAGE_CHARACTERS = 2**20


class FolderView:
    """Answers GetItem and Scan straight from the file, so it holds no items in memory."""

    def __init__(self, path: Path) -> None:
        if not (path / "items.sqlite").is_file():
            raise SetupError(f"There is no station in {path}.")
        try:
            with ExitStack() as opened:
                self._file = opened.enter_context(closing(open_read_only(path / "items.sqlite")))
                store = ObjectStore(path / "objects", read_only=True)
                self._objects = opened.enter_context(closing(store))
                self._opened = opened.pop_all()
        except sqlite3.Error as error:
            raise SetupError(f"Cannot read the station in {path}: {error}.") from None
        self._tables = {table.full_name: table.value for table in Table}

    def new_session(self) -> Any:
        session = offline.new_session("signs-nothing")
        offline.answer(session, "dynamodb", self)
        offline.answer(session, "s3", self._objects)
        offline.seal(session)
        return session

    def get_item(self, call: Call) -> Call:
        found = self._page(call, "=", records.key_of(call["Key"]))
        return {"Item": found[0]} if found else {}

    def scan(self, call: Call) -> Call:
        after = call.get("ExclusiveStartKey")
        items = self._page(call, ">", records.key_of(after) if after else ("", ""))
        more = {"LastEvaluatedKey": records.raw_key(records.key_of(items[-1]))} if items else {}
        return {"Items": items, **more}

    def close(self) -> None:
        self._opened.close()

    def _page(self, call: Call, comparison: str, key: records.Key) -> list[records.Item]:
        where = f"tbl = ? AND (pk, sk) {comparison} (?, ?)"
        query = f"SELECT item FROM items WHERE {where} ORDER BY pk, sk"  # noqa: S608 - literals
        items, length = [], 0
        try:
            rows = self._file.execute(query, (self._tables[call["TableName"]], *key))
            with closing(rows):
                for (text,) in rows:
                    items.append(json.loads(text, object_hook=_with_bytes))
                    if (length := length + len(text)) >= _PAGE_CHARACTERS:
                        break
        except sqlite3.Error as error:
            raise offline.Refusal("InternalServerError", 500, str(error)) from error
        return items


def _with_bytes(node: dict[str, Any]) -> dict[str, Any]:
    """Binary values as botocore gives them."""
    match node:
        case {"B": str(text)}:
            return {"B": base64.b64decode(text)}
        case {"BS": list(texts)}:
            return {"BS": [base64.b64decode(text) for text in texts]}
    return node
