"""The demo's spots. Their copy has no author, which is how they are told from real ones."""

from itertools import product

from chalicelib.station.traffic import spots
from chalicelib.station.traffic.grid import Cell

# Title, type, minute, underwriter and copy.
_SAMPLES = (
    (
        "Station ID (Demo)",
        "Station ID",
        0,
        "",
        ["This is a sample station ID. Say your call sign and your town, then press Read."],
    ),
    (
        "Corner bakery (Demo)",
        "Underwriting Spot",
        30,
        "Demo Bakery",
        [
            "Support for this sample comes from Demo Bakery, a made-up shop with made-up bread.",
            "Demo Bakery supports this sample. A spot with several texts gets one at random.",
        ],
    ),
    (
        "Volunteers wanted (Demo)",
        "Live Read Promo",
        48,
        "",
        ["This sample asks for volunteers. Community radio is made by the people who hear it."],
    ),
)


def fill() -> None:
    remove()
    for title, spot_type, minute, underwriter, bodies in _SAMPLES:
        cells = [Cell(weekday, hour, minute) for weekday, hour in product(range(1, 8), range(24))]
        spot = spots.add_spot(title, spot_type, cells)
        for number, body in enumerate(bodies, 1):
            name = f"Sample {number}"
            spots.add_copy(None, spot_id=spot.id, body=body, name=name, underwriter=underwriter)


def remove() -> None:
    """A sample that someone has renamed, or written copy for, is now theirs and stays."""
    titles = {sample[0] for sample in _SAMPLES}
    bodies = {body for sample in _SAMPLES for body in sample[-1]}
    for spot, copy in spots.all_spots():
        untouched = [piece for piece in copy if piece.author_id is None and piece.body in bodies]
        for piece in untouched:
            spots.delete_copy(piece.id)
        if spot.title in titles and len(untouched) == len(copy):
            spots.delete_spot(spot.id)
