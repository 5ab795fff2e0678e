"""Reviews and comments, ready to show. They are written through the studio's API."""

from chalicelib.api.http import Request, id_in_path
from chalicelib.errors import NotFound
from chalicelib.station import library, reviews
from chalicelib.station.accounts import Account
from chalicelib.station.reviews import markup


def index(request: Request) -> object:
    """The reviews and comments of one `album`, oldest first, with their Markdown as safe HTML."""
    album = library.find_album(id_in_path(request.arg("album"), "Album"))
    if album is None:
        raise NotFound("Album not found")
    return [
        {
            "id": str(document.id),
            "doctype": document.doctype,
            "text": document.text,
            "html": markup.rendered(document.text),
            "author": _name(author) if author else document.author_name,
            "authorId": document.author_id,
            "createdAt": document.created_ms // 1000,
            "modifiedAt": document.modified_ms // 1000,
            "mayChange": reviews.may_change(request.user, document),
        }
        for document, author in reviews.written_about([album])[album.id]
    ]


def _name(author: Account) -> str:
    return f"{author.first_name} {author.last_name}".strip() or author.name
