"""Other sites' pages, conditional requests, and the corners of HTTP."""
import json
import time

from support.wire import send
from worlds import connect, read_answer, room

ROOM = "/environments/room"
FLEET = "https://fleet.example.com"


def test_only_the_daemons_own_pages_may_call_it(daemon):
    proxied = {"Host": "127.0.0.1:8080", "X-Forwarded-For": "10.0.0.9"}
    cases = [
        (True, {"Host": "anything.example.com"}),
        (True, {"Origin": "http://127.0.0.1:8080", "Host": "127.0.0.1:8080"}),
        (True, {"Origin": "http://[::1]:8080", "Host": "[::1]:8080"}),
        (True, {"Origin": "http://localhost", "Host": "LOCALHOST:80"}),
        (True, {"Origin": "http://planner:8080", "Host": "planner:8080"}),
        (True, {"Origin": "http://pi.local:8080", "Host": "pi.local:8080"}),
        (True, {"Origin": FLEET, "Host": "fleet.example.com"}),
        (True, {**proxied, "Origin": FLEET, "Sec-Fetch-Site": "same-origin"}),
        (True, {**proxied, "Origin": "http://10.0.0.5:81", "X-Forwarded-Host": "10.0.0.5:81"}),
        (True, {**proxied, "Origin": "http://10.0.0.5:81", "Host": "10.0.0.5"}),
        (False, {"Origin": "http://10.0.0.5:81", "Host": "10.0.0.5"}),
        (False, {"Origin": "http://localhost:3000", "Host": "localhost:8080"}),
        (False, {**proxied, "Origin": FLEET, "Sec-Fetch-Site": "cross-site"}),
        (False, {"Origin": "null"}),
        (False, {"Origin": "http://:1", "Host": ":1"}),
        # DNS rebinding: the page's own name leads here.
        (False, {"Origin": "http://other.example:8080", "Host": "other.example:8080",
                 "Sec-Fetch-Site": "same-origin", "X-Forwarded-Host": "other.example:8080"}),
        (False, {"Origin": "http://127.0.0.1.example", "Host": "127.0.0.1.example"}),
    ]
    for number, (admitted, headers) in enumerate(cases):
        answer = daemon.call("PUT", f"/environments/e{number}", room(), headers)
        assert answer.error == ((201, None) if admitted else (403, "forbidden_origin")), headers
        assert (daemon.environments / f"e{number}.json").exists() == admitted
        assert "Access-Control-Allow-Origin" not in answer.headers


def test_allowed_site_gets_cors_and_still_needs_the_token(start_daemon, tmp_path):
    (tmp_path / "token").write_text("secret")
    daemon = start_daemon("--token-file", tmp_path / "token", "--allow-origin", "http://a.example",
                          "--allow-origin", "HTTPS://Fleet.example.com:443/")
    asking = {"Access-Control-Request-Method": "PUT"}
    preflight = send(daemon.port, "OPTIONS", ROOM, None, {"Origin": FLEET, **asking})
    assert (preflight.status, preflight.headers["Access-Control-Allow-Origin"]) == (204, FLEET)
    assert "PUT" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    other = send(daemon.port, "OPTIONS", ROOM, None, {"Origin": FLEET + ".x", **asking})
    assert other.status == 403

    refused = daemon.call("PUT", ROOM, room(), {"Origin": "http://a.example"})
    assert refused.status == 401
    assert refused.headers["Access-Control-Allow-Origin"] == "http://a.example"
    token = {"Authorization": "Bearer secret"}
    answer = daemon.call("PUT", ROOM, room(), {"Origin": FLEET, **token})
    assert answer.status == 201 and "ETag" in answer.headers["Access-Control-Expose-Headers"]
    assert daemon.call("GET", ROOM, None, {"Origin": "http://b.example", **token}).status == 403
    own_name = {"Origin": "http://b.example", "Host": "b.example"}
    assert daemon.call("GET", ROOM, None, {**own_name, **token}).status == 200


def test_variable_lists_origins(start_daemon):
    daemon = start_daemon(env={"RVGD_ALLOW_ORIGIN": f"{FLEET}, *"})
    for origin, allowed in ((FLEET, FLEET), ("null", "*")):
        answer = daemon.call("GET", "/healthz", None, {"Origin": origin})
        assert answer.headers["Access-Control-Allow-Origin"] == allowed


def test_get_honours_preconditions(daemon):
    tag = daemon.put("room", room()).headers["ETag"]
    for headers, status in [({"If-None-Match": tag}, 304), ({"If-None-Match": f"W/{tag}"}, 304),
                            ({"If-None-Match": '"0"'}, 200), ({"If-Match": tag}, 200),
                            ({"If-Match": '"0"', "If-None-Match": tag}, 412)]:
        assert daemon.call("GET", ROOM, None, headers).status == status, headers


def test_header_lines_join_and_urls_may_be_absolute(daemon):
    tag, body = daemon.put("room", room()).headers["ETag"], json.dumps(room(4))
    with connect(daemon) as connection:
        connection.sendall(f'PUT {daemon.url}{ROOM} HTTP/1.1\r\nHost: rvgd\r\nIf-Match: "0"\r\n'
                           f"if-match: {tag}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())
        assert read_answer(connection)[0] == 200


def test_unknown_transfer_coding_is_refused_at_once(daemon):
    with connect(daemon) as connection:
        connection.sendall(b"POST /plan HTTP/1.1\r\nHost: rvgd\r\n"
                           b"Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n")
        assert "chunked" in read_answer(connection)[1]["detail"]


def test_slow_chunked_bodies_get_their_refusals_and_log_lines(start_daemon, clock):
    daemon = start_daemon("--max-body-mb", 1, "--client-timeout-ms", 10000, env=clock.env)
    with connect(daemon) as too_large, connect(daemon) as unrouted:
        for connection, route in ((too_large, ROOM), (unrouted, "/nowhere")):
            connection.sendall(f"PUT {route} HTTP/1.1\r\nHost: rvgd\r\n"
                               "Transfer-Encoding: chunked\r\n\r\n".encode())
        # Both at once, for twice the timeout.
        for _ in range(40):
            for connection in (too_large, unrouted):
                connection.sendall(b"40000\r\n" + b" " * 0x40000 + b"\r\n")
            daemon.call("GET", "/healthz")  # by then, the loop has read some of each
            clock.advance(500)
            time.sleep(0.02)  # so that the daemon looks for stalled clients a few times
        for connection, status in ((too_large, 413), (unrouted, 404)):
            connection.sendall(b"0\r\n\r\n")
            assert read_answer(connection)[0] == status
    assert sorted((line["path"], line["status"]) for line in daemon.events("request")
                  if line["method"] == "PUT") == [(ROOM, 413), ("/nowhere", 404)]
