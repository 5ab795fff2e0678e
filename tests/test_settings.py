import pytest

from chalicelib import settings
from chalicelib.cloud import clients, secrets
from chalicelib.errors import SetupError
from chalicelib.local import project


def test_values_are_read_as_people_type_them():
    read = settings.read(
        {
            "STATIONHOUSE_ALLOW_GUESTS": " No ",
            "STATIONHOUSE_TRUSTED_HOSTS": "Icecast.lan, 10.0.0.5",
            "STATIONHOUSE_BASE_URL": "https://radio.example/live/",
            "STATIONHOUSE_NAME": "",
        }
    )
    assert (read.allow_guests, read.trusted_hosts) == (False, ("icecast.lan", "10.0.0.5"))
    assert (read.origin, read.base_path) == ("https://radio.example", "/live")
    assert read.name == "Stationhouse"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TIMEZONE", "Chicago"),
        ("TIMEZONE", "../../etc/passwd"),
        ("TIMEZONE", "America"),
        ("ALLOW_GUESTS", "maybe"),
        ("UPLOADS", "all"),
        ("PODCAST_RATE_LIMIT", "-1"),
        ("DEFAULT_PERMISSIONS", "admin"),
        ("ADMIN_EMAIL", "boss"),
        ("ADMIN_PASSWORD", "hunter2"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(SetupError, match=f"^STATIONHOUSE_{name} ") as refused:
        settings.read({f"STATIONHOUSE_{name}": value})
    assert "hunter2" not in refused.value.message


@pytest.mark.station(SECRETS_PATH="/stationhouse/test")
def test_a_secret_comes_from_the_environment_or_else_from_ssm(station):
    name = "NTR_ADMIN_TOKEN"
    clients.client("ssm").put_parameter(
        Name=f"/stationhouse/test/{name}", Value="stored", Type="SecureString"
    )
    assert (secrets.read(name), secrets.read("NTR_SECRET_KEY")) == ("stored", "")
    station.configure(NTR_ADMIN_TOKEN="set")
    assert secrets.read(name) == "set"


def test_every_setting_is_in_the_manual():
    manual = (project.root() / "docs/settings.md").read_text()
    names = [
        name.removeprefix(settings.PREFIX)
        for name in [*settings.variables().values(), *secrets.NAMES]
    ]
    assert [name for name in names if f"`{name}`" not in manual] == []
