"""Ask `fork_server.py` to run a script.

    python fork_client.py ADDRESS SCRIPT ARGUMENT...

It starts for every job, so it avoids the modules `os` and `socket`, which would double its time.
"""

import _socket
import marshal
import posix
import sys

_STREAMS = b"".join(number.to_bytes(4, sys.byteorder) for number in range(3))


def main(address: str, script: str, *arguments: str) -> int:
    rule, server = script.rpartition("/")[2].removesuffix(".py"), _socket.socket(_socket.AF_UNIX)
    try:
        server.connect(f"\0{address}")
        server.sendmsg([rule.encode()], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, _STREAMS)])
        forked = server.recv(1)
    except OSError:
        forked = b""
    if not forked:
        posix.execv(sys.executable, [sys.executable, script, *arguments])
    server.sendall(marshal.dumps([[script, *arguments], posix.getcwd(), posix.environ]))
    if not (status := server.recv(1)):
        sys.exit(f"The job {rule} was killed, perhaps for lack of memory.")
    return status[0]


if __name__ == "__main__":
    try:
        posix._exit(main(*sys.argv[1:]))  # with nothing to tidy up
    except KeyboardInterrupt:
        sys.exit(130)
