"""The library: its audio and covers, and adding to it."""

from chalicelib.station.accounts import Right
from chalicelib.station.work import Lane
from chalicelib.wiring._plan import BLASTOISE, V1, Plan


def wire(plan: Plan) -> None:
    api = plan.door(BLASTOISE)
    api("GET /library", "library.index", Right.LISTEN)
    api("GET /tracks/{track_id}", "library.audio", Right.LISTEN, overlap=True)
    api("POST /upload", "library.upload", Right.UPLOAD)

    v1 = plan.door(V1)
    v1("POST /uploads", "uploads.start", Right.UPLOAD)
    v1("GET /uploads/{upload_id}", "uploads.show", Right.UPLOAD)
    v1("POST /uploads/{upload_id}", "uploads.finish", Right.UPLOAD)
    v1("DELETE /uploads/{upload_id}", "uploads.cancel", Right.UPLOAD)
    v1("GET /covers/{name}", "covers.show", Right.PUBLIC)

    ingest, progress = "station.library.ingest", "station.library.progress"
    plan.media_task("library.probe", f"{ingest}.probe")
    plan.job("library.ingest", f"{ingest}.ingest", "Adding an upload", lane=Lane.MEDIA)
    plan.job("library.report", f"{progress}.report", "Reporting on an import")
    plan.job("library.sum_up", f"{progress}.sum_up", "Summing up an import")
    plan.job("library.retitle", "station.library.editing.retitle_tracks", "Retitling an album")

    plan.demo("tracks", "station.library.samples.fill", "station.library.samples.remove", order=10)
