"""Adding, changing and deleting spots and their copy."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypedDict, Unpack

from chalicelib import parallel
from chalicelib.cloud import changes, clock, records
from chalicelib.cloud.changes import Change
from chalicelib.errors import Invalid, NotFound
from chalicelib.station import consoles, serials
from chalicelib.station.traffic.grid import Cell
from chalicelib.station.traffic.models import CURRENT, DELETED, Copy, Filed, Spot


class CopyEdit(TypedDict, total=False):
    spot_id: int
    body: str
    name: str
    underwriter: str
    starts: int | None
    ends: int | None


def all_spots() -> list[tuple[Spot, list[Copy]]]:
    """Oldest first, paused ones included, each with its past, running and future copy."""
    spots, copy = [], defaultdict(list)
    for item in records.query(Spot.TABLE, CURRENT):
        if records.key_of(item)[1].startswith(Spot.KIND):
            spots.append(Spot.from_raw_data(item))
        else:
            piece = Copy.from_raw_data(item)
            copy[piece.spot_id].append(piece)
    return [(spot, copy[spot.id]) for spot in spots]


def spot_with_copy(spot_id: int) -> tuple[Spot, list[Copy]]:
    """A deleted spot too."""
    spots, copy = parallel.both(
        lambda: Spot.by_ids([spot_id]), lambda: list(Copy.under(CURRENT, Copy.KIND))
    )
    if spot_id not in spots:
        raise NotFound("Spot not found")
    return spots[spot_id], [piece for piece in copy if piece.spot_id == spot_id]


@changes.retried
def add_spot(title: str, spot_type: str, cells: Iterable[Cell], *, active: bool = True) -> Spot:
    number = serials.new(clock.now_ms())
    spot = Spot(*Spot.key_of(number), id=number, title=title, type=spot_type, active=active)
    spot.cells = sorted(set(cells))
    with Change() as change:
        _save(change, spot)
    return spot


@changes.retried
def edit_spot(
    spot_id: int,
    *,
    title: str | None = None,
    spot_type: str | None = None,
    active: bool | None = None,
    cells: Iterable[Cell] | None = None,
) -> None:
    """None leaves a field alone. `cells` replaces the whole schedule."""
    spot = Spot.current(spot_id)
    spot.title, spot.type = title or spot.title, spot_type or spot.type
    if active is not None:
        spot.active = active
    if cells is not None:
        spot.cells = sorted(set(cells))
    with Change() as change:
        _save(change, spot)


@changes.retried
def delete_spot(spot_id: int) -> None:
    spot = Spot.current(spot_id)
    spot.active, spot.cells = False, []
    _retire(spot)


@changes.retried
def add_copy(author_id: int | None, **fields: Unpack[CopyEdit]) -> Copy:
    number = serials.new(clock.now_ms())
    copy = Copy(*Copy.key_of(number), id=number, author_id=author_id, **fields)
    _store_copy(copy, Spot.current(copy.spot_id))
    return copy


@changes.retried
def edit_copy(copy_id: int, **fields: Unpack[CopyEdit]) -> Copy:
    copy = Copy.current(copy_id)
    moved = fields.get("spot_id", copy.spot_id) != copy.spot_id
    for name, value in fields.items():
        setattr(copy, name, value)
    spot = Spot.find(*Spot.key_of(copy.spot_id)) if moved else None
    if moved and spot is None:
        raise Invalid("There is no such spot to move this copy to")
    _store_copy(copy, spot)
    return copy


@changes.retried
def delete_copy(copy_id: int) -> None:
    copy = Copy.current(copy_id)
    copy.ends = clock.now_ms()
    _retire(copy)


def _store_copy(copy: Copy, joining: Spot | None) -> None:
    if copy.starts is not None and copy.ends is not None and copy.ends < copy.starts:
        raise Invalid("Copy cannot expire before it starts")
    with Change() as change:
        if joining:
            change.require(joining, Spot.pk.exists())
        _save(change, copy)


def _retire(record: Filed) -> None:
    with Change() as change:
        change.delete(record)
        record.pk, record.revision = DELETED, None
        _save(change, record)


def _save(change: Change, record: Filed) -> None:
    record.updated = clock.now_ms()
    change.save(record)
    consoles.tell(change, "spots")
