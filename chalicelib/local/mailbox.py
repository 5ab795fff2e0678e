"""SES on one machine: each mail becomes a file, and its links are shown."""

import email
import email.policy
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from chalicelib.cloud import ids


class Mailbox:
    def __init__(self, folder: Path, show: Callable[[str], object]) -> None:
        self.folder = folder
        self._show = show

    def send_raw_email(self, call: dict[str, Any]) -> dict[str, str]:
        name, data = ids.by_time(), call["RawMessage"]["Data"]
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self.folder / f"{name}.part"
        draft.write_bytes(data)
        draft.rename(draft.with_suffix(".eml"))
        message = email.message_from_bytes(data, policy=email.policy.default)
        links = re.findall(r"https?://\S+", message.get_content())
        self._show("\n  ".join([f"Mail to {message['To']}: {message['Subject']}", *links]))
        return {"MessageId": name}
