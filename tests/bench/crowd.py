"""Sockets with no client behind them, so that a crowd costs only what the station spends."""

import uuid

from chalicelib.cloud import clock


def arrival(query, cookie=""):
    """The event of one opening. Its `requestContext` serves for that socket's later events."""
    context = {"connectionId": uuid.uuid4().hex, "domainName": "", "stage": "", "apiId": ""}
    context |= {"identity": {"sourceIp": "127.0.0.1"}, "requestTimeEpoch": clock.now_ms()}
    headers = {"Cookie": cookie}
    return {"requestContext": context, "queryStringParameters": query, "headers": headers}
