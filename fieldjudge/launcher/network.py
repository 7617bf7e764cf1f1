"""The server's listening socket, and the addresses at which it is reached."""

import contextlib
import errno
import fcntl
import ipaddress
import socket
import struct
import sys

from django.core.management import CommandError

_BACKLOG = 4096
_SIOCGIFADDR = 0x8915


def listen(host: str, port: int) -> socket.socket:
    """Held by the launcher, so that requests wait, and are not refused, while the web process restarts."""
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=_BACKLOG
        )
    except OverflowError:
        raise CommandError(f"{port} is not a port. Use one from 1 to 65535.", returncode=2) from None
    except OSError as error:
        advice = "Stop what uses it, or pass --port." if error.errno == errno.EADDRINUSE else "Check --host and --port."
        raise CommandError(f"Cannot listen on {host} port {port}: {error.strerror}. {advice}", returncode=2) from None


def addresses(listener: socket.socket) -> tuple[str, list[str]]:
    """The address for a browser on this machine, and those for other devices: none if it listens on loopback."""
    host, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(host)
    if address.is_unspecified:
        return _url("::1" if address.version == 6 else "127.0.0.1", port), [_url(each, port) for each in lan_hosts()]
    return _url(host, port), [] if address.is_loopback else [_url(host, port)]


def lan_hosts() -> list[str]:
    """This machine's IPv4 addresses, less loopback. Nothing is sent to find them."""
    found: list[str] = []
    if sys.platform == "linux":
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            for _, name in socket.if_nameindex():
                with contextlib.suppress(OSError):
                    answer = fcntl.ioctl(probe, _SIOCGIFADDR, struct.pack("256s", name.encode()))
                    found.append(socket.inet_ntoa(answer[20:24]))
    else:
        with contextlib.suppress(OSError):
            found = socket.gethostbyname_ex(socket.gethostname())[2]
    return [host for host in dict.fromkeys(found) if not ipaddress.ip_address(host).is_loopback]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
