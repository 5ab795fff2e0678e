"""Plain-text mail through SES. Send it from a job, so that a failure is retried and seen."""

from collections.abc import Mapping
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP

from chalicelib import settings
from chalicelib.cloud import clients, clock
from chalicelib.errors import SetupError

# Folding would mangle a long link in a header such as List-Unsubscribe.
_POLICY = SMTP.clone(max_line_length=998)


def send(to: str, subject: str, text: str, headers: Mapping[str, str] | None = None) -> None:
    station = settings.current()
    sender = station.mail_from or station.admin_email
    if not sender:
        raise SetupError("Mail has no sender: set STATIONHOUSE_MAIL_FROM.")
    message = EmailMessage(_POLICY)
    user, _, domain = sender.rpartition("@")
    message["From"] = Address(station.name, user, domain)
    message["Date"] = clock.now_utc()
    for name, value in {"To": to, "Subject": subject, **(headers or {})}.items():
        message[name] = " ".join(value.split())
    message.set_content(text)
    try:
        clients.call(
            "ses",
            "send_raw_email",
            Source=sender,
            Destinations=[to],
            RawMessage={"Data": message.as_bytes()},
        )
    except clients.AwsError as error:
        if error.code == "MessageRejected":
            raise SetupError(f"SES refused the mail: {error.detail}") from None
        raise
