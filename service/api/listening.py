"""The service's socket, and the checks made before it opens."""

import errno
import socket

from dishforge.hosts import is_loopback
from service.errors import CommandError
from service.settings import Settings


def open_listener(settings: Settings) -> socket.socket:
    host, port = settings.host, settings.port
    if not (settings.api_keys or settings.allow_anonymous or is_loopback(host)):
        raise CommandError(
            f"Refusing to listen on {host} with no keys, since anyone who reaches it could use the service. "
            "Set DISHFORGE_API_KEYS, or DISHFORGE_ALLOW_ANONYMOUS=true if that is what you want."
        )
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = "Stop what is using it, or choose another with --port."
            raise CommandError(f"Port {port} on {host} is already in use. {advice}") from None
        raise CommandError(f"Cannot listen on {host}, port {port}: {error.strerror}") from None


def local_url(listener: socket.socket) -> str:
    """The address at which this machine reaches the listener."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
