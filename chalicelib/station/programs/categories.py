"""Apple's podcast categories."""

from collections.abc import Iterable

_LISTED = {
    "Arts": "Books, Design, Fashion & Beauty, Food, Performing Arts, Visual Arts",
    "Business": "Careers, Entrepreneurship, Investing, Management, Marketing, Non-Profit",
    "Comedy": "Comedy Interviews, Improv, Stand-Up",
    "Education": "Courses, How To, Language Learning, Self-Improvement",
    "Fiction": "Comedy Fiction, Drama, Science Fiction",
    "Government": "",
    "Health & Fitness": "Alternative Health, Fitness, Medicine, Mental Health, Nutrition,"
    " Sexuality",
    "History": "",
    "Kids & Family": "Education for Kids, Parenting, Pets & Animals, Stories for Kids",
    "Leisure": "Animation & Manga, Automotive, Aviation, Crafts, Games, Hobbies, Home & Garden,"
    " Video Games",
    "Music": "Music Commentary, Music History, Music Interviews",
    "News": "Business News, Daily News, Entertainment News, News Commentary, Politics, Sports News,"
    " Tech News",
    "Religion & Spirituality": "Buddhism, Christianity, Hinduism, Islam, Judaism, Religion,"
    " Spirituality",
    "Science": "Astronomy, Chemistry, Earth Sciences, Life Sciences, Mathematics, Natural Sciences,"
    " Nature, Physics, Social Sciences",
    "Society & Culture": "Documentary, Personal Journals, Philosophy, Places & Travel,"
    " Relationships",
    "Sports": "Baseball, Basketball, Cricket, Fantasy Sports, Football, Golf, Hockey, Rugby,"
    " Running, Soccer, Swimming, Tennis, Volleyball, Wilderness, Wrestling",
    "Technology": "",
    "True Crime": "",
    "TV & Film": "After Shows, Film History, Film Interviews, Film Reviews, TV Reviews",
}
CATEGORIES = {top: below.split(", ") if below else [] for top, below in _LISTED.items()}

_BY_NAME = {
    name.casefold(): (top, name) for top, below in CATEGORIES.items() for name in (top, *below)
}


def find(written: str) -> tuple[str, str] | None:
    """Its parent and its exact name. "Music > Music History" is taken by its last part."""
    return _BY_NAME.get(written.rpartition(">")[2].strip().casefold())


def nested(written: Iterable[str]) -> dict[str, list[str]]:
    tree: dict[str, list[str]] = {}
    for top, name in dict.fromkeys(filter(None, map(find, written))):
        tree.setdefault(top, []).extend([name] if name != top else [])
    return tree
