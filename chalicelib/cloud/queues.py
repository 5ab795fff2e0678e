"""The SQS queues."""

import json
from functools import cache
from typing import Any

from chalicelib import settings
from chalicelib.cloud import clients

# Each queue, and how many workers it may keep busy. Together they leave the API half of the
# ten concurrent runs that a new AWS account is allowed.
CONCURRENCY = {"quick": 3, "media": 2}
MAX_DELAY_SECONDS = 900


def full_name(queue: str) -> str:
    return settings.current().resource_name(queue)


def send(queue: str, message: dict[str, Any], delay_seconds: int = 0) -> None:
    clients.call(
        "sqs",
        "send_message",
        QueueUrl=_url(full_name(queue)),
        MessageBody=json.dumps(message),
        DelaySeconds=delay_seconds,
    )


@cache
def _url(name: str) -> str:
    return str(clients.call("sqs", "get_queue_url", QueueName=name)["QueueUrl"])
