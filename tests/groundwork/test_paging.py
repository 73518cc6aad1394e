from members.models import Member


def test_following_next_gives_every_row_once(scenario):
    Member.objects.bulk_create(Member(code=f"N{n}", name="Bank") for n in range(200))
    api = scenario.api(scenario.staff)
    first = api.get("/api/v1/members/").json()
    second = api.get(first["next"]).json()
    assert (first["count"], len(first["results"]), second["next"]) == (205, 200, None)
    assert len({row["id"] for row in first["results"] + second["results"]}) == 205
    assert api.get("/api/v1/members/?page=3").json()["code"] == "not_found"
