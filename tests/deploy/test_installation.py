"""One day in the life of a production site. It is one test, because each step needs the last."""

import html
import json
import re
import shutil
import socket
from contextlib import suppress
from uuid import uuid4

import psycopg
import pytest
from celery import Celery
from prometheus_client.parser import text_string_to_metric_families
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from auction_platform.drills.client import Caller, wait_for
from tests.deploy.certificates import Authority
from tests.deploy.installation import (
    METRICS_TOKEN,
    UNITS,
    Installation,
    empty_servers,
    find_nginx,
    postgres_program,
)
from tests.scenario import PASSWORD

NUMBER = "041@712345678-X@invented@00000001"
PLANTED = "-97.31"
PREPARE = f"""
import base64, json, django_otp.oath
from members.signin import entering, second_factor
from members.tokens import issue_token
from tests.scenario import Scenario, give_undertaking

s = Scenario()
trader, key = s.traders["A"], second_factor.new_key()
trader.certificate = {NUMBER!r}
trader.save()
give_undertaking(actor=trader, case=s.case)
code = "%06d" % django_otp.oath.totp(base64.b32decode(key))
print(json.dumps({{
    "codes": entering.enrol_first(user=trader, key=key, code=code),
    "case": s.case.pk, "round": s.round.pk, "lot": s.lot.pk,
    **{{u.username: issue_token(actor=u, label="t")[1] for u in (trader, s.staff, s.approver)}},
}}))
"""


@pytest.mark.thorough
def test_a_production_site_from_its_installation_to_its_restoration():
    find_nginx()
    with empty_servers() as servers:
        site = Installation(servers)
        issue_certificates(site.path / "tls")
        site.manage("migrate", DATABASE_URL=servers.owner)
        the_application_cannot_get_past_the_triggers(servers.app)
        world = json.loads(site.manage("shell", "-v", "0", "-c", PREPARE).stdout)
        with site.running(), site.client("own", world["traderA"]) as trader:
            report = site.manage("check", "--deploy", "--fail-level=WARNING")
            assert "no issues (0 silenced)" in report.stdout
            only_the_registered_certificate_is_taken(site, world)
            both_instances_take_bids_and_count_them(site, world, trader)
            a_socket_hears_of_a_bid(site, world, trader)
            without_redis_members_sign_in_and_bid(site, world, trader)
            without_postgres_they_are_sent_to_the_emergency_form(site, world, trader)
            a_socket_hears_of_a_bid(site, world, trader)
            two_workers_make_one_allocation(site, world)
            one_instance_will_do_and_with_none_nginx_explains(site, trader)
        the_logs_are_json_and_hold_no_price(site)
        a_backup_restores_on_an_empty_server(site)


def issue_certificates(folder):
    authority = Authority("Invented Authority")
    authority.issue(folder / "site.pem", "CN=localhost")
    shutil.copy(folder / "site.pem", folder / "site.key")
    authority.issue(folder / "own", f"OU=Enterprises,CN={NUMBER},O=Invented\\, Ltd")
    authority.issue(folder / "another's", "CN=041@700000000-X@invented@00000002")
    authority.issue(folder / "in another field", f"OU=x\\,CN={NUMBER}")
    authority.issue(folder / "revoked", f"CN={NUMBER}", revoked=True)
    Authority("Unknown Authority").issue(folder / "unknown", f"CN={NUMBER}")
    (folder / "client-authorities.pem").write_bytes(authority.pem)
    (folder / "client-revocations.pem").write_bytes(authority.revocations())


def bid(client, world, price=PLANTED, key=None):
    headers = {"Idempotency-Key": key or str(uuid4())}
    return client.post(f"/api/v1/lots/{world['lot']}/bids/", json={"price": price}, headers=headers)


def send_form(client, path, **values):
    return client.post(path, data={"csrfmiddlewaretoken": client.cookies["csrftoken"], **values})


def sign_in(client, world):
    assert client.get("/sign-in/").status_code == 200
    given = {"username": "traderA", "password": PASSWORD, "code": world["codes"].pop()}
    return send_form(client, "/sign-in/", **given)


def the_application_cannot_get_past_the_triggers(url):
    with psycopg.connect(url, autocommit=True) as application:
        for statement in (
            "DROP TRIGGER append_only ON bidding_bid",
            "ALTER TABLE bidding_bid DISABLE TRIGGER ALL",
            "DROP FUNCTION bidding_bid_append_only CASCADE",
            "SET session_replication_role = replica",
            "DROP TABLE bidding_bid CASCADE",
            "CREATE TEMPORARY TABLE bidding_round ()",
            "CREATE SCHEMA auction_app",
        ):
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                application.execute(statement)


def only_the_registered_certificate_is_taken(site, world):
    claimed = {"X-Client-Certificate": NUMBER, "X_Client_Certificate": NUMBER}
    expected = {"own": 200, None: 403, "another's": 403, "in another field": 403}
    for certificate, status in (expected | {"revoked": 400, "unknown": 400}).items():
        with site.client(certificate, world["traderA"]) as client:
            assert client.get("/api/v1/me/", headers=claimed).status_code == status, certificate
    with site.client("another's", world["traderA"]) as client:
        assert bid(client, world).json()["code"] == "wrong_certificate"
    with site.client("another's") as client:
        assert sign_in(client, world).status_code == 403
        assert "max-age" in client.get("/static/site.css").headers["Strict-Transport-Security"]


def metrics_of(site, instance):
    families = text_string_to_metric_families(site.ask_instance(instance, "/metrics").text)
    return {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}


def both_instances_take_bids_and_count_them(site, world, trader):
    assert [bid(trader, world).status_code for _each in range(6)] == [201] * 6
    assert bid(trader, world, f"{PLANTED}x").status_code == 400
    both = [metrics_of(site, instance) for instance in ("8001", "8002")]
    assert [each["auction_bid_seconds_count", "taken"] for each in both] == [3, 3]
    assert sum(each["auction_bid_seconds_count", "refused"] for each in both) == 2
    assert both[0]["auction_queue_depth", "mail"] > 0
    assert site.ask_instance("8001", "/metrics", token=world["staff1"]).status_code == 404
    with site.client(token=METRICS_TOKEN) as outsider:
        assert outsider.get("/metrics").status_code == 404


def a_socket_hears_of_a_bid(site, world, trader):
    with site.client("own") as browser:
        answer = sign_in(browser, world)
        assert answer.status_code == 302
        assert all("Secure" in each for each in answer.headers.get_list("Set-Cookie"))
        cookie = {"Cookie": f"sessionid={browser.cookies['sessionid']}"}

    def open_socket(certificate):
        return connect(
            f"wss{site.url.removeprefix('https')}/ws/updates/",
            sock=socket.create_connection(("127.0.0.1", site.ports["443"].number)),
            ssl=site.tls(certificate),
            origin=site.url,
            additional_headers=cookie,
            open_timeout=60,
        )

    with pytest.raises(InvalidStatus, match="403"), open_socket("another's"):
        pass
    with open_socket("own") as updates:

        def heard():
            """The first signal after an outage may be lost."""
            assert bid(trader, world).status_code == 201
            with suppress(TimeoutError):
                return json.loads(updates.recv(1)) == {"event": "changed"}

        wait_for("a signal", heard)


def without_redis_members_sign_in_and_bid(site, world, trader):
    redis = site.servers.backing.servers["redis"]
    redis.process.kill()
    with site.client("own") as browser:
        assert sign_in(browser, world).status_code == 302
        review = send_form(browser, f"/lots/{world['lot']}/bid/", price=PLANTED).text
        hidden = re.findall(r'type="hidden" name="(key|bids)" value="([^"]*)"', review)
        fields = {name: html.unescape(value) for name, value in hidden}
        answer = send_form(browser, f"/rounds/{world['round']}/bids/confirm/", **fields)
        assert answer.headers["Location"].startswith("/bids/")
    assert bid(trader, world).status_code == 201
    assert metrics_of(site, "8001")["auction_up", "redis"] == 0
    redis.start()


def without_postgres_they_are_sent_to_the_emergency_form(site, world, trader):
    postgres, key = site.servers.backing.servers["postgres"], str(uuid4())
    with site.client("own") as browser:
        assert sign_in(browser, world).status_code == 302
        postgres.process.stop()
        answer = bid(trader, world, key=key)
        assert (answer.status_code, answer.json()["code"]) == (503, "database_down")
        assert answer.json().keys() == {"code", "detail", "errors"}
        page = send_form(browser, f"/lots/{world['lot']}/bid/", price=PLANTED)
        assert page.status_code == 503
        assert "Emergency bidding form" in page.text
        assert "emergency@ccp.example" in page.text
        browser.cookies["django_language"] = "zh-hans"
        assert "本网站无法连接数据库" in browser.get(f"/?price={PLANTED}").text
    assert metrics_of(site, "8001")["auction_up", "database"] == 0
    postgres.start()
    answer = bid(trader, world, key=key)
    assert (answer.status_code, answer.headers.get("Idempotent-Replayed")) == (201, None)


def two_workers_make_one_allocation(site, world):
    with psycopg.connect(site.servers.app) as database:
        database.execute("UPDATE bidding_round SET closes_at = clock_timestamp()")
    with site.client() as http:
        http.base_url = f"{site.url}/api/v1/"
        officer, approver = Caller(http, world["staff1"]), Caller(http, world["staff2"])
        lot = f"lots/{world['lot']}/"
        proposal = officer.post(f"rounds/{world['round']}/unsealing/")
        approver.post(f"proposals/{proposal['id']}/approval/")
        [best] = officer.rows(f"{lot}ranking/")
        assert best["price"] == PLANTED
        proposal = officer.post(f"{lot}sale/", pseudonym=best["pseudonym"])
        with psycopg.connect(site.servers.owner) as holder:
            # The worker that has the job is held until two more deliveries wait for it too. With
            # two processes in each, that takes both workers.
            holder.execute("LOCK TABLE losses_line IN SHARE MODE")
            approver.post(f"proposals/{proposal['id']}/approval/")
            [(job,)] = holder.execute("SELECT id FROM losses_allocationjob")
            with Celery(broker=site.environment["REDIS_URL"], set_as_current=False) as celery:

                def three_are_at_it():
                    celery.send_task("losses.tasks.allocate", args=[job], ignore_result=True)
                    waiting = "SELECT count(*) >= 3 FROM pg_locks WHERE NOT granted"
                    return holder.execute(waiting).fetchone()[0]

                wait_for("both workers", three_are_at_it)

        def all_done():
            depths = metrics_of(site, "8001")
            return not any(depths["auction_queue_depth", q] for q in ("allocations", "celery"))

        wait_for("the allocation", all_done)
        [job] = officer.rows(f"cases/{world['case']}/allocation-jobs/")
        assert job["state"] == "done"
    assert rows_of(site.servers.app)["losses_allocation"][0] == 1


def one_instance_will_do_and_with_none_nginx_explains(site, trader):
    for process in site.processes.values():
        process.require_alive()
    site.processes["web@8001"].kill()
    assert [trader.get("/api/v1/me/").status_code for _each in range(3)] == [200] * 3
    site.processes["web@8002"].kill()
    answer, page = trader.post("/api/v1/lots/1/bids/"), trader.post("/lots/1/bid/")
    assert (answer.status_code, answer.json()["code"]) == (503, "site_down")
    assert (page.status_code, "emergency form" in page.text) == (503, True)


def the_logs_are_json_and_hold_no_price(site):
    lines = []
    for name in (*UNITS, "auction-platform"):
        text = site.servers.folder.log(name).read_text()
        assert [line for line in text.splitlines() if not line.startswith("{")] == [], name
        lines += map(json.loads, text.splitlines())
    assert any(line.get("status") == 400 and "route" in line for line in lines)
    assert any(line.get("status") == 503 and "exceptions" in line for line in lines)
    assert any(line.get("certificate") == NUMBER for line in lines)
    for log in (site.path / "logs").iterdir():
        assert PLANTED not in log.read_text(), log.name


def rows_of(url):
    """Each table's number of rows, and a digest of them."""
    digest = "SELECT count(*), md5(string_agg(t::text, '' ORDER BY t::text)) FROM {} t"
    with psycopg.connect(url) as database:
        tables = database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        return {name: database.execute(digest.format(name)).fetchone() for (name,) in tables}


def a_backup_restores_on_an_empty_server(site):
    backup = site.path / "auction.dump"
    postgres_program("pg_dump", "--format=custom", f"--file={backup}", site.servers.owner)
    with empty_servers() as new:
        options = ("--no-owner", "--no-privileges", "--single-transaction")
        postgres_program("pg_restore", *options, f"--dbname={new.owner}", backup)
        assert rows_of(new.app) == rows_of(site.servers.app)
        assert "The database holds." in site.manage("verify_database", DATABASE_URL=new.app).stdout
        the_application_cannot_get_past_the_triggers(new.app)
        with psycopg.connect(new.app) as database, pytest.raises(psycopg.IntegrityError):
            database.execute("DELETE FROM bidding_bid")
