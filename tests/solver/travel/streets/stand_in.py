"""A local server that answers as Overpass does."""

from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qs


@contextmanager
def overpass(*replies):
    """Each reply is a status and a body. Yields the address, and the requests as they come."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            seen.append(
                (
                    self.headers,
                    parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode()),
                )
            )
            status, body = replies[min(len(seen), len(replies)) - 1]
            self.send_response(status)
            if body == b"soon":
                self.send_header("Retry-After", "0")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/api/interpreter", seen
        server.shutdown()
