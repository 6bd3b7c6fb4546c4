"""The viewer's files, as the daemon serves them. tests/viewer/ runs them in a browser."""
from support.service import ROOT

WEB = ROOT / "server/web"
CONTENT_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def test_every_file_is_served_whole_with_its_type(daemon):
    files = {"/": (WEB / "index.html", "text/html")}
    for suffix, content_type in CONTENT_TYPES.items():
        files |= {f"/viewer/{path.relative_to(WEB)}": (path, content_type)
                  for path in WEB.rglob(f"*{suffix}")}
    for route, (path, content_type) in files.items():
        answer = daemon.call("GET", route)
        assert answer.body == path.read_bytes(), route
        assert answer.headers["Content-Type"].startswith(content_type)
        assert "default-src 'self'" in answer.headers["Content-Security-Policy"]


def test_nothing_else_is(daemon):
    for name in ("assets.c", "missing.js", "../../openapi.yaml", "x" * 300 + ".js"):
        assert daemon.call("GET", f"/viewer/{name}").status == 404
