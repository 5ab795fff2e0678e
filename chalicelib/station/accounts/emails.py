"""Adding, changing and proving an email address."""

from chalicelib.cloud import changes
from chalicelib.cloud.changes import Change
from chalicelib.errors import Forbidden
from chalicelib.station.accounts import addresses, directory, links, registration
from chalicelib.station.accounts.models import Account
from chalicelib.station.limits import Limit

_CONFIRMATIONS = Limit("confirm-email", 10, 3600, "Too many confirmation mails.")


def change_email(account_id: int, email: str) -> Account:
    """Mail a link to the address. A proved address stays in force until the link is opened."""
    email = addresses.clean_email(email)
    _CONFIRMATIONS.spend(str(account_id))
    return _change_email(account_id, email)


@changes.retried
def _change_email(account_id: int, email: str) -> Account:
    account = directory.get(account_id)
    with Change() as change:
        propose(change, account, email)
        change.save(account)
    return account


def propose(change: Change, account: Account, email: str) -> None:
    """The caller saves the account."""
    if email == account.proved_email:
        account.pending_email = None
        return
    holder = directory.by_email(email)
    if holder and holder.email_proved:
        raise addresses.taken()
    if holder is None and not account.email_proved and not account.is_staff:
        addresses.assign(change, account, email, proved=False)
    account.pending_email = email
    links.request(change, "confirm-email", account, email)


@changes.retried
def prove_email(token: str) -> Account:
    link, account = links.check_link("confirm-email", token)
    with Change() as change:
        addresses.assign(change, account, link.email, proved=True)
        change.save(account)
        change.delete(link)
    return account


@changes.retried
def account_for_proved_email(email: str) -> Account:
    """For a caller who has just shown that they read this mailbox: its account, or a new one."""
    email = addresses.clean_email(email)
    holder = directory.by_email(email)
    if holder and holder.email_proved:
        if not holder.active:
            raise Forbidden("This account has been deactivated.", code="inactive")
        return holder
    registration.require_open_signups()
    return registration.create(registration.draft(None, email), email, proved=True)
