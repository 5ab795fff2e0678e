"""Breaking each AWS call of a write in turn, in its request and in the jobs that follow."""

import itertools
import os
import threading
import uuid
from unittest import mock

from chalicelib import invocation
from chalicelib.cloud import clients, clock, queues
from chalicelib.station import work

# refused: the call is throttled. unanswered: it happens, and the reply never comes. resent: it
# happens twice, as when botocore retries. crash: it happens, and the function then dies.
FAULTS = ("refused", "unanswered", "resent", "crash")
# The whole sweep takes many minutes, so unless EVERY_FAULT is set, it thins out as it goes.
SAMPLED = not os.environ.get("EVERY_FAULT")
_READS = ("get_", "batch_get", "query", "head_", "list_")


class Fault:
    def __init__(self, kind, at_call):
        self.kind, self.struck = kind, None
        self._countdown = at_call
        self._dead = None
        self._lock = threading.Lock()
        self._real_call = clients.call

    def __call__(self, service, operation, **parameters):
        running = invocation.current()
        if running and running.request_id == self._dead:
            raise clients.AwsError("Crashed", {})
        # Nothing is learnt from losing or repeating a read that refusing it does not show.
        counts = running and (self.kind == "refused" or not operation.startswith(_READS))
        with self._lock:
            self._countdown -= bool(counts)
            strikes = counts and self._countdown == -1
        if not strikes:
            return self._real_call(service, operation, **parameters)
        self.struck = f"{self.kind} at {running.function}'s {operation}"
        if operation == "transact_write_items":
            parameters["ClientRequestToken"] = str(uuid.uuid4())
        if self.kind != "refused":
            self._real_call(service, operation, **parameters)
        if self.kind == "resent":
            if hasattr(parameters.get("Body"), "seek"):
                parameters["Body"].seek(0)
            return self._real_call(service, operation, **parameters)
        if self.kind == "crash":
            self._dead = running.request_id
        raise clients.AwsError("ThrottlingException" if self.kind == "refused" else "Timeout", {})


def _sending_twice(send):
    return lambda *message: (send(*message), send(*message))


def recover(station):
    """Let back-offs and leases run out, until no job is overdue."""
    station.settle()
    for _ in range(8):
        if not any(job.attempts or job.due < station.now() + 5 for job in work.pending()):
            return
        station.advance(1000)
        station.tick()


def break_each_call(station, kind, write):
    """`write(n)` prepares trial `n`, and returns a function that sends its request and one
    that counts how many times its whole effect is there. Every queue message arrives twice.
    """
    # Waits move the clock instead of taking time.
    station.enter_context(mock.patch.object(clock, "sleep", station.advance))
    for trial in itertools.count():
        send, effects = write(trial)
        recover(station)
        fault = Fault(kind, trial * (trial + 1) // 2 if SAMPLED else trial)
        with (
            mock.patch.object(clients, "call", fault),
            mock.patch.object(queues, "send", _sending_twice(queues.send)),
        ):
            reply = send()
            station.settle()
        recover(station)
        station.take_crashes()
        assert reply.ok or reply.status_code == 503, f"{fault.struck}: {reply.text}"
        if not reply.ok and effects() == 0:
            assert send().ok, f"{fault.struck}: it could not be tried again"
            recover(station)
        assert effects() == 1, fault.struck
        assert work.failed_jobs() == [], fault.struck
        if fault.struck is None:
            assert trial > 0, "the write made no call"
            return
