"""The envelope around everything a trained component stores: kind, version and checksum."""

import zlib
from typing import Any

import srsly

FORMAT_VERSION = 2


class ModelError(ValueError):
    """A stored model is damaged, is of another kind, or comes from a newer release."""


def pack(kind: str, content: Any) -> bytes:
    # zlib's checksum is what detects damage inside the content.
    packed = zlib.compress(srsly.msgpack_dumps(content))
    return srsly.msgpack_dumps({"kind": kind, "version": FORMAT_VERSION, "content": packed})


def unpack(kind: str, data: bytes) -> Any:
    damaged = ModelError(f"the stored {kind} is damaged: copy, install or train it again")
    try:
        envelope = srsly.msgpack_loads(data)
        stored_kind, version = envelope["kind"], int(envelope["version"])
    except (ValueError, TypeError, KeyError) as error:
        raise damaged from error
    if version > FORMAT_VERSION:
        raise ModelError(
            f"the stored {kind} has format version {version}, newer than this release reads "
            f"({FORMAT_VERSION}): upgrade spacy-hybrid-dep"
        )
    if stored_kind != kind:
        raise ModelError(f"the config asks for a {kind}, but a {stored_kind} was stored")
    try:
        return srsly.msgpack_loads(zlib.decompress(envelope["content"]))
    except (zlib.error, ValueError, TypeError, KeyError) as error:
        raise damaged from error
