"""The handler behind every address that no API claims."""

from urllib.parse import quote, urlencode

from chalicelib import lazy
from chalicelib.api.http import Reply, Request, redirect
from chalicelib.errors import NotFound
from chalicelib.station import accounts
from chalicelib.web import assets
from chalicelib.web.sitemap import SITEMAP


def serve(request: Request, proxy: str = "") -> Reply:
    """A page or a static file."""
    if asset := assets.find(proxy):
        return asset
    path = "/" if proxy == "index.html" else "/" + proxy.strip("/")
    matched = SITEMAP.match(path)
    if matched is None:
        raise NotFound("There is nothing at this address.")
    page, params = matched
    visitor = request.account
    if not accounts.allows(visitor, page.right) and (visitor is None or visitor.is_guest):
        query = f"?{urlencode(request.query, doseq=True)}" if request.query else ""
        return redirect("/sign-in?" + urlencode({"next": quote(path) + query}))
    accounts.require(visitor, page.right)
    values = lazy.resolve(page.view)(request, **params) if page.view else {}
    if isinstance(values, Reply):
        return values

    from chalicelib.web import rendering

    return rendering.page(request, page.name, {"title": page.title, "params": params, **values})
