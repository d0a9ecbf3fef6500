"""A local server that answers as Overpass does."""

from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qs


@contextmanager
def overpass(*replies):
    """Serve these replies in order, each a status and a body, and then repeat the last.

    Yields the server's URL, and a list that collects each request's headers and form.
    """
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            received.append((self.headers, form))
            status, body = replies[min(len(received), len(replies)) - 1]
            self.send_response(status)
            if body == b"soon":
                self.send_header("Retry-After", "0")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/api/interpreter", received
        server.shutdown()
