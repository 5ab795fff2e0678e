"""The certificate for a station's own domain, which CloudFront takes only from us-east-1."""

from typing import Any

from chalicelib.cli.deployment.aws import Aws
from chalicelib.cli.deployment.configuration import GLOBAL_REGION
from chalicelib.cloud import clock
from chalicelib.errors import SetupError

_RECORD_ATTEMPTS = 10


def check(aws: Aws, domain: str, arn: str) -> None:
    if not arn.startswith(f"arn:aws:acm:{GLOBAL_REGION}:"):
        raise SetupError(f"CloudFront needs the ARN of a certificate in {GLOBAL_REGION}.")
    certificate = _describe(aws.in_region(GLOBAL_REGION), arn)
    names = {certificate["DomainName"], *certificate.get("SubjectAlternativeNames", ())}
    if not names & {domain, f"*.{domain.partition('.')[2]}"}:
        raise SetupError(f"The certificate is for {', '.join(sorted(names))}, not {domain}.")
    if certificate["Status"] != "ISSUED":
        raise SetupError(f"The certificate is not issued: it is {certificate['Status']}.")


def obtain(aws: Aws, domain: str) -> str:
    """An issued certificate's ARN. Until there is one, the refusal says how to get it."""
    aws = aws.in_region(GLOBAL_REGION)
    for status in ("ISSUED", "PENDING_VALIDATION"):
        rows = aws.each(
            "acm", "list_certificates", "CertificateSummaryList", CertificateStatuses=[status]
        )
        arn = next((row["CertificateArn"] for row in rows if row["DomainName"] == domain), "")
        if arn and status == "ISSUED":
            return str(arn)
    if not arn:
        request = {"DomainName": domain, "ValidationMethod": "DNS"}
        arn = aws.call("acm", "request_certificate", **request)["CertificateArn"]
    for _ in range(_RECORD_ATTEMPTS):
        for option in _describe(aws, arn).get("DomainValidationOptions", ()):
            if record := option.get("ResourceRecord"):
                raise SetupError(
                    f"To prove that {domain} is yours, add this DNS record, wait some minutes and"
                    f" run the same command again:\n  {record['Name']} CNAME {record['Value']}"
                )
        clock.sleep(2)
    raise SetupError(f"The certificate for {domain} is not ready. Run the same command again.")


def _describe(aws: Aws, arn: str) -> dict[str, Any]:
    return dict(aws.call("acm", "describe_certificate", CertificateArn=arn)["Certificate"])
