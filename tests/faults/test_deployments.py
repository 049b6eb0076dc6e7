"""PostgreSQL as operators have it: behind PgBouncer, with a search path, in another encoding, or down."""

import re
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import httpx
import psycopg
import pytest
import yaml
from sqlalchemy import make_url

from ledger.store.postgresql import PostgreSQL
from nenkin import Ledger, StorageError
from nenkin.web.site import Site
from tests.support.histories import ROOT, closing, drawdown, opening, raw_sql
from tests.support.serving import PASSWORD, as_a_process, client, in_a_thread, sign_in


def with_path(db, search_path):
    return make_url(db).update_query_dict({"options": f"-csearch_path={search_path}"}).render_as_string(False)


def failure(db, operation=lambda ledger: ledger.record([opening()])):
    with Ledger(db) as ledger, pytest.raises(StorageError) as caught:
        operation(ledger)
    return caught.value


@pytest.fixture
def pooled(tool, own_server, new_database):
    """In transaction mode, with two backends that are lent in turn. It listens on a socket file only."""
    url = make_url(new_database())
    with tempfile.TemporaryDirectory(prefix="nenkin-pool-") as name:
        (folder := Path(name)).chmod(0o777)
        (folder / "pool.ini").write_text(
            f"[databases]\nbooks = host={url.query['host']} dbname={url.database} user={url.username}\n"
            f"[pgbouncer]\nunix_socket_dir = {folder}\nlisten_port = 5432\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 2\nmin_pool_size = 2\nserver_round_robin = 1\n"
        )
        command = [tool("pgbouncer"), "--quiet", folder / "pool.ini"]
        with subprocess.Popen(command, user=own_server.user) as pooler:
            try:
                while not (folder / ".s.PGSQL.5432").exists():
                    assert pooler.poll() is None
                    time.sleep(0.02)
                yield f"postgresql://{url.username}@/books?host={folder}"
            finally:
                pooler.terminate()


def test_behind_pgbouncer_in_transaction_mode(pooled, book):
    with Ledger(pooled) as ledger:
        ledger.record([opening(net_assets=470, separate_reserve=70)])
        assert ledger.record("book.jsonl").added == book
    for n in range(8):
        with Ledger(pooled) as ledger:
            assert ledger.record([drawdown("2018-10-01", 1, id=str(n))]).added == 1
    with Ledger(pooled) as ledger:
        ledger.users.add("keiri", PASSWORD, "administrator", None)
        token = ledger.users.sign_in("keiri", PASSWORD, "here")
        assert {ledger.users.holder(token, "session").name for _ in range(8)} == {"keiri"}
        assert (ledger.show("p").figures["separate_reserve"], ledger.verify("p").ok) == (62, True)


def test_the_ledger_is_the_first_schema_and_never_the_next(new_database):
    db = new_database()
    with Ledger(db) as real, psycopg.connect(db, autocommit=True) as admin:
        real.record([opening()])
        admin.execute('CREATE SCHEMA trial; CREATE SCHEMA "Trial,2"')
        for path in ("trial,public", '"Trial,2",public'):
            assert failure(with_path(db, path), Ledger.plans).code == "no_ledger"
            with Ledger(with_path(db, path)) as trial:
                trial.record([opening(), closing(2019, 650)])
                assert trial.verify().events == 2
        assert failure(with_path(db, "trail,public")).code == "no_schema"
        with Ledger(with_path(db, "PUBLIC,trial")) as same:
            assert same.verify().events == real.verify().events == 1


def test_someone_elses_table_in_a_later_schema_is_no_obstacle(new_database):
    db = new_database()
    with psycopg.connect(db, autocommit=True) as admin:
        admin.execute(
            "CREATE SCHEMA trial; CREATE TABLE public.events (id int); CREATE TABLE public.users (id int)"
        )
    with Ledger(with_path(db, "trial,public")) as trial:
        assert trial.record([opening()]).added == trial.verify().events == 1


def test_no_ledger_is_made_in_euc_jp_and_one_that_is_there_goes_on(own_server, monkeypatch):
    with psycopg.connect(own_server.url(), autocommit=True) as admin:
        admin.execute("CREATE DATABASE euc ENCODING 'EUC_JP' LOCALE 'C' TEMPLATE template0")
    db = own_server.url("euc")
    assert "--encoding=UTF8" in str(failure(db))
    with monkeypatch.context() as earlier_release, Ledger(db) as ledger:
        earlier_release.setattr(PostgreSQL, "require_fit_for_a_ledger", lambda *_: None)
        ledger.migrate()
    error = failure(db, lambda ledger: ledger.record([opening(name="東〜西𠮷基金")]))
    assert (error.code, "try again" in str(error)) == ("database_encoding", False)
    with Ledger(db) as ledger:
        assert ledger.record([opening()]).added == 1


def test_a_retry_is_promised_only_where_it_can_work(own_server, new_database):
    db = new_database()
    hopeless = [
        own_server.url("absent"),
        make_url(db).set(username="nobody").render_as_string(False),
        db + "&sslmode=sometimes",
        db + "&no_such_option=1",
        "no/such/folder/nenkin.db",
    ]
    for each in hopeless:
        assert "try again" not in str(failure(each)).lower(), each
    with Ledger(db) as ledger:
        ledger.migrate()
    with raw_sql(db) as sql:
        sql.exec_driver_sql("ALTER TABLE plans ADD CHECK (seq < 0)")
    assert failure(db).code == "database_declined"
    assert "safe to try again" in str(failure(f"postgresql://u@/x?host={Path.cwd()}"))


def test_a_stranger_is_not_told_where_the_database_is():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        port = closed.getsockname()[1]
        with (
            Ledger(f"postgresql://hidden_user@127.0.0.1:{port}/hidden_name") as ledger,
            in_a_thread(Site(ledger)) as base,
            client(base) as stranger,
        ):
            answers = [sign_in(stranger, "anyone"), stranger.get("/")]
            for headers in ({"Authorization": "Bearer x"}, {"Cookie": "nenkin_session=x"}):
                answers += [
                    stranger.get(path, headers=headers) for path in ("/api/plans", "/api/x", "/plans/p")
                ]
    for answer in answers:
        assert answer.status_code == 503, answer.url
        assert not re.search(f"hidden_|{port}|postgres", answer.text), answer.url


def test_a_stranger_is_not_told_what_is_locked(new_postgres):
    with Ledger(db := new_postgres(), lock_timeout=0.1) as ledger:
        ledger.users.add("keiri", PASSWORD, "administrator", None)
        with in_a_thread(Site(ledger, "en")) as base, client(base) as stranger, raw_sql(db) as sql:
            sql.exec_driver_sql("LOCK TABLE users")
            answer = sign_in(stranger, "keiri")
    assert (answer.status_code, "is busy" in answer.text, "postgres" in answer.text) == (503, True, False)


def test_users_behind_the_trusted_proxy_each_have_their_own_limit(ledger, monkeypatch):
    """The compose file trusts its network's gateway. Here another loopback address stands in for that."""
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text(encoding="utf-8"))
    gateway = compose["networks"]["default"]["ipam"]["config"][0]["gateway"]
    assert compose["services"]["app"]["environment"]["FORWARDED_ALLOW_IPS"].endswith(f":-{gateway}}}")
    ledger.users.add("keiri", PASSWORD, "administrator", None)
    monkeypatch.setenv("FORWARDED_ALLOW_IPS", "127.0.0.2")
    with as_a_process("serve", "--port", 0) as base:
        for peer in ("127.0.0.2", "127.0.0.1"):
            transport = httpx.HTTPTransport(local_address=peer)
            with httpx.Client(
                base_url=base, transport=transport, headers={"X-Forwarded-For": "192.0.2.7"}, trust_env=False
            ) as proxy:
                assert sign_in(proxy, "keiri").status_code == 303
    assert [each.address for each in ledger.users.log(limit=2)] == ["127.0.0.1", "192.0.2.7"]
