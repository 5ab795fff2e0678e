"""The search engine's jobs."""

from chalicelib.station.work import Lane
from chalicelib.wiring._plan import Plan


def wire(plan: Plan) -> None:
    engine = "station.search"
    plan.each_minute(f"{engine}.backlog.start_indexers")
    plan.job("search.index", f"{engine}.indexing.take_in_backlog", "Updating the search index")
    # The media worker has the 15 minutes that a large library needs.
    building = "Building the search index"
    plan.job("search.complete", f"{engine}.indexing.complete", building, lane=Lane.MEDIA)
    plan.job("search.rebuild", f"{engine}.indexing.rebuild", building, lane=Lane.MEDIA)
    plan.job(
        "search.sweep", f"{engine}.upkeep.sweep", "Tidying the search index", every_minutes=24 * 60
    )
