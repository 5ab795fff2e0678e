import jwt

from tests.support import nextup


def test_a_token_carries_what_nextups_client_reads(station):
    dj = nextup.staff(station, "dj")
    token = dj.headers["Authorization"].split()[1]
    claims = jwt.decode(token, options={"verify_signature": False})
    assert claims["exp"] - claims["iat"] == 6 * 3600
    assert claims["user"]["entityKey"] == {
        "kind": "User",
        "id": str(dj.id),
        "path": ["User", str(dj.id)],
    }
    assert (claims["user"]["roles"], claims["user"]["is_superuser"]) == (["dj"], False)
