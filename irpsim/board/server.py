"""Serves a session on this machine alone."""

import os
import secrets
import socket

import uvicorn

from irpsim import InputError
from irpsim.board.guard import HOST, Guard
from irpsim.board.routes import application
from irpsim.board.session import Session


class Server:
    """It listens from the moment it is made, so `address` can be opened before `run` is called."""

    def __init__(self, session: Session, port: int = 0) -> None:
        try:
            self.socket = socket.create_server((HOST, port))
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            raise InputError(
                f"cannot listen on port {port}: {cause}; leave out --port for a free one"
            ) from None
        # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        token, port = secrets.token_urlsafe(24), self.socket.getsockname()[1]
        self.address = f"http://{HOST}:{port}/{token}/"
        config = uvicorn.Config(
            Guard(application(session, token), token, port),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Until `stop`, or a signal, which is raised again once the last request is answered."""
        self._server.run([self.socket])

    def stop(self) -> None:
        self._server.should_exit = True
