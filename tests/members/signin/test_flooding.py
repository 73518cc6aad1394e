from collections import Counter

import httpx
import pytest
from django.core.wsgi import get_wsgi_application

from members.signin.flooding import Throttle
from members.tokens import issue_token


@pytest.mark.django_db(transaction=True)
def test_a_flood_uses_up_only_its_own_allowance(scenario, settings):
    settings.MEMBER_REQUESTS_PER_SECOND, now = 1, [0.0]
    transport = httpx.WSGITransport(Throttle(get_wsgi_application(), clock=lambda: now[0]))
    client = httpx.Client(transport=transport, base_url="http://localhost")

    def bearer(user):
        return {"Authorization": f"Bearer {issue_token(actor=user, label='test')[1]}"}

    def statuses(headers, times=1, method="GET"):
        answers = (client.request(method, "/api/v1/me/", headers=headers) for _ in range(times))
        return Counter(answer.status_code for answer in answers)

    trader = scenario.traders["A"]
    flooder, cookie = bearer(trader), scenario.pages(trader).cookies["sessionid"].value
    assert statuses(flooder, 20) == {200: 11, 429: 9}
    assert statuses(bearer(trader), 3) == {200: 1, 429: 2}
    refusal = client.get("/api/v1/me/", headers=flooder | {"Accept-Language": "zh-CN"})
    assert (refusal.json()["code"], refusal.headers["Retry-After"]) == ("too_often", "1")
    assert "请求过多" in refusal.json()["detail"]

    assert statuses(flooder, method="POST") == {405: 1}
    assert statuses({"Cookie": f"sessionid={cookie}"}, 12) == {200: 11, 429: 1}
    assert statuses(bearer(scenario.traders["B"]), 5) == {200: 5}
    assert statuses(bearer(scenario.staff), 15) == {200: 15}
    now[0] += 2
    assert statuses(flooder, 3) == {200: 2, 429: 1}
