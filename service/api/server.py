"""Serving the application on a socket."""

import socket

import uvicorn

from service.api.app import create_app
from service.settings import Settings


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Clients waiting on jobs would otherwise hold the process for up to a minute.
        self.config.app.state.context.endings.close()  # type: ignore[union-attr]
        await super().shutdown(sockets)


def run_api(settings: Settings, listener: socket.socket) -> None:
    config = uvicorn.Config(
        create_app(settings),
        log_config=None,
        # Polls would drown the log, and a client may put its key in an address by mistake.
        access_log=False,
        server_header=False,
        ws="none",
        timeout_keep_alive=75,
        timeout_graceful_shutdown=5,
    )
    _Server(config).run([listener])
