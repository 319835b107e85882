"""`hybrid-dep serve`."""

from argparse import ArgumentParser, Namespace

from ..display.server import Server
from .options import add_pipeline_options, read_pipeline

HELP = "serve a page on this machine: type Arabic, move W, click an arc to see why"
EXAMPLES = """
hybrid-dep serve
hybrid-dep serve --port 8080 --grammar mine.rules
"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5050, help="default: 5050; 0 takes a free one")
    add_pipeline_options(parser)


def run(options: Namespace) -> None:
    if not 0 <= options.port < 2**16:
        raise ValueError(f"the port must be from 0 to {2**16 - 1}")
    nlp = read_pipeline(options).load()
    try:
        server = Server(nlp, options.port)
    except OSError as error:
        raise ValueError(f"port {options.port}: {error.strerror}. Try another --port") from error
    with server:
        print(f"Serving on http://127.0.0.1:{server.server_port}/ (Ctrl-C stops it)", flush=True)
        server.serve_forever()
