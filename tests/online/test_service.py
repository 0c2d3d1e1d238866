import pickle
import socket

import pytest

from halfway import InputError, ServiceError
from halfway.online import service as services
from halfway.online.service import Service
from tests.online.server import FAILURES, Reply, Server


def fetch(url, timeout_s=5.0):
    service = Service("Atlas", url, "--atlas", timeout_s)
    return service.with_retries(lambda: service.json(service.endpoint("page")))


@pytest.mark.parametrize("failure", FAILURES)
def test_a_lasting_failure_gets_three_tries_and_an_error_that_names_it(server, failure):
    reply, words = FAILURES[failure]
    server.on("/page", reply)
    with pytest.raises(ServiceError, match=f"^Atlas at 127.0.0.1 .*{words}.*--atlas") as caught:
        fetch(server.url, 5.0 if reply.stall_at is None else 0.2)
    assert len(server.requests) == 3
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_passing_failure_is_got_over(server, pauses):
    server.on("/page", Reply("", 503), Reply("[1", cut_at=1), [1, 2])
    assert fetch(server.url) == [1, 2]
    assert pauses == [2, 6]


@pytest.mark.parametrize(
    ("asked", "pause_s"), [(None, 30), ("5", 30), ("90", 90), ("Fri, 31 Dec 1999 23:59:59 GMT", 30)]
)
def test_a_429_is_followed_by_half_a_minute_or_what_the_server_asks(server, pauses, asked, pause_s):
    server.on("/page", Reply("", 429, {"Retry-After": asked} if asked else {}), [1])
    assert fetch(server.url) == [1]
    assert pauses == [pause_s]


def test_a_long_wait_is_left_to_the_user(server, pauses):
    server.on("/page", Reply("", 429, {"Retry-After": 3600}))
    with pytest.raises(ServiceError, match="wait of 3,600 s"):
        fetch(server.url)
    assert pauses == []


def test_a_refusal_is_not_repeated_and_shows_neither_a_key_nor_control_characters(server):
    server.on("/page", Reply("Blocked\x1b[2J by policy", 403))
    with pytest.raises(ServiceError, match=r"HTTP 403.*Blocked.*by policy") as caught:
        fetch(f"{server.url}/?key=hush")
    assert [request.params for request in server.requests] == [{"key": "hush"}]
    assert "hush" not in str(caught.value)
    assert "\x1b" not in str(caught.value)


def test_a_server_that_is_down():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ServiceError, match="could not be reached"):
            fetch(f"http://127.0.0.1:{deaf.getsockname()[1]}")


def test_a_circle_of_redirects(server):
    server.on("/page", Reply("", 302, {"Location": "/page"}))
    with pytest.raises(ServiceError, match="circle"):
        fetch(server.url)


def test_an_endless_reply_is_not_read_to_its_end(server, monkeypatch):
    monkeypatch.setattr(services, "MAX_TEXT_BYTES", 1 << 20)
    server.on("/page", Reply(" " * (2 << 20), headers={"Content-Length": 1 << 40}))
    with pytest.raises(ServiceError, match="more than 1 MB"):
        fetch(server.url)


@pytest.mark.parametrize("ending", ["/api", "/api/", "/api/page", "/api/page/"])
def test_the_root_or_the_page_itself_may_be_given(server, ending):
    server.on("/api/page", [1])
    assert fetch(server.url + ending) == [1]
    assert server.requests[0].headers["User-Agent"].startswith("Halfway/")


@pytest.mark.parametrize("url", ["", "127.0.0.1", "file:///page", "http://", "http://[", "http://127.0.0.1:x", True])
def test_what_is_no_web_address_is_refused(url):
    with pytest.raises(InputError, match="https://"):
        Service("Atlas", url, "--atlas", 1.0)


def test_a_proxy_does_not_catch_loopback_traffic_even_after_a_redirect(server, monkeypatch):
    proxy = Server()
    for name in ("http_proxy", "all_proxy"):
        monkeypatch.setenv(name, proxy.url)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    server.on("/page", Reply("", 302, {"Location": "/moved"}))
    server.on("/moved", [1])
    try:
        assert fetch(server.url) == [1]
    finally:
        proxy.close()
    assert proxy.requests == []
