"""What NextUp's replies have in common."""

from datetime import UTC, datetime, timedelta

from chalicelib.api.http import Reply, text_reply

_EPOCH = datetime.fromtimestamp(0, UTC)


def time(epoch_ms: int | None) -> str | None:
    """Such as `2026-03-08T07:59:59.000Z`."""
    if epoch_ms is None:
        return None
    moment = _EPOCH + timedelta(milliseconds=epoch_ms)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def ok() -> Reply:
    return text_reply("OK")


def no_content() -> Reply:
    return Reply(status=204)
