def test_an_email_change_under_way_does_not_survive_a_promotion(station):
    coordinator, dj = station.staff("volunteer_coordinator"), station.staff("dj")
    coordinator.ok("PATCH", f"/api/v1/accounts/{dj.id}", {"email": "mine@example.org"})
    token = station.mailed_token("mine@example.org")
    station.admin.ok("PATCH", f"/api/v1/accounts/{dj.id}", {"isAdmin": True})
    assert coordinator.post("/api/v1/email", json={"token": token}).status_code == 400
    assert dj.ok("GET", "/api/v1/me")["email"] == dj.email


def test_an_email_change_mailed_late_does_not_survive_a_new_password(station):
    member = station.member(email="own@example.org")
    station.configure(MAIL_FROM="")
    member.ok("PATCH", "/api/v1/me", {"email": "thief@example.org"})
    station.settle()
    body = {"login": member.email, "currentPassword": member.password, "newPassword": "a new one"}
    member.ok("PUT", "/api/v1/password", body)
    station.configure(MAIL_FROM="station@example.org")
    [failed] = station.admin.ok("GET", "/api/v1/jobs")
    station.admin.ok("POST", f"/api/v1/jobs/{failed['id']}")
    token = station.mailed_token("thief@example.org")
    assert station.client().post("/api/v1/email", json={"token": token}).status_code == 400
