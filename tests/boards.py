"""A board on a thread of the test's own process, and ways to talk to it."""

import http.client
import json
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

from support import GOOD, small, tank

from irpsim.board.ground import Ground
from irpsim.board.server import Server
from irpsim.board.session import Session


def small_session(program=GOOD, **changes):
    """Customer 2 closes at 05:00 on the first day. Customer 3 needs nothing."""
    instance = small(tank(windows=[(0, 300), (1440, 2880)]), tank(initial_level=6_000), **changes)
    return Session(Ground(instance, program))


@contextmanager
def serving(session):
    server = Server(session)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield Client(server.address)
    finally:
        session.close()
        server.stop()
        thread.join()


class Client:
    """Talks as the page does, unless it is told otherwise."""

    def __init__(self, address):
        self.address = address
        self.host, self.prefix = urlsplit(address)[1:3]

    def request(self, method, path, body=None, **headers):
        """The status and the body. A path without a leading slash comes after the token."""
        connection = http.client.HTTPConnection(self.host)
        try:
            headers = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request(method, path if path.startswith("/") else self.prefix + path, body, headers)
            response = connection.getresponse()
            self.headers = response.headers
            return response.status, response.read()
        finally:
            connection.close()

    def state(self):
        return json.loads(self.request("GET", "api/state")[1])

    def post(self, action, body, revision=None, **headers):
        revision = self.state()["revision"] if revision is None else revision
        status, answer = self.request("POST", f"api/{action}", body, Board_Revision=revision, **headers)
        return status, json.loads(answer)

    def act(self, action, /, **fields):
        """The new state, or the error."""
        return self.post(action, json.dumps(fields))[1]

    def upload(self, name, content):
        return self.post("upload", content, Board_File_Name=name)[1]

    def download(self, ending):
        return self.request("GET", f"api/download/{ending}", Board_Revision=self.state()["revision"])[1]
