"""The bytes of a trace: checksummed msgpack records. docs/trace-format.md is the specification."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import IO, Any, TypeVar

import msgpack
import zstandard

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.files.pipes import read_start
from pstep.core.pacing import give_way

FORMAT = "pstep-trace"
VERSION = 1
Record = dict[str, Any]
_BIG_INTEGER = 1
_CHECKSUM_SIZE = 4
_PIECE = 1 << 20
_K = TypeVar("_K")
_T = TypeVar("_T")


class Damage(Exception):
    """These bytes are not what a recorder wrote."""


def require(condition: object) -> None:
    if not condition:
        raise Damage


# Data from a file can have any shape, so every value goes through one of these before it is used.


def all_of(kind: type, values: Iterable[object]) -> bool:
    return set(map(type, values)) <= {kind}


def field_of(record: object, name: str, kind: type[_T], default: _T | None = None) -> _T:
    if type(record) is not dict or type(value := record.get(name, default)) is not kind:
        raise Damage
    return value


def list_of(kind: type[_T], value: object) -> list[_T]:
    if type(value) is not list or not all_of(kind, value):
        raise Damage
    return value


def map_of(key: type[_K], kind: type[_T], value: object) -> dict[_K, _T]:
    if type(value) is not dict or not (all_of(key, value) and all_of(kind, value.values())):
        raise Damage
    return value


def row_of(value: object, *kinds: type) -> list[Any]:
    """The first items of an array, one of each kind. `object` leaves an item to the caller."""
    if type(value) is not list or len(value) < len(kinds):
        raise Damage
    for item, kind in zip(value, kinds, strict=False):
        if type(item) is not kind and kind is not object:
            raise Damage
    return value[: len(kinds)]


@lru_cache(maxsize=256)
def _big_integer(number: int) -> msgpack.ExtType:
    size = number.bit_length() // 8 + 1
    return msgpack.ExtType(_BIG_INTEGER, number.to_bytes(size, "big", signed=True))


def _extension(code: int, data: bytes) -> object:
    return int.from_bytes(data, "big", signed=True) if code == _BIG_INTEGER else None


def packer() -> Callable[[object], bytes]:
    """For one thread. Replacing what UTF-8 cannot hold slows every string, so it comes second."""
    strict = msgpack.Packer(default=_big_integer).pack

    def pack_value(value: object) -> bytes:
        give_way()
        try:
            packed: bytes = strict(value)
        except UnicodeEncodeError:
            packed = msgpack.packb(value, default=_big_integer, unicode_errors="replace")
        return packed

    return pack_value


def pack(value: object) -> bytes:
    return packer()(value)


def unpack(data: bytes) -> Any:
    try:
        return msgpack.unpackb(data, ext_hook=_extension, strict_map_key=False)
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException) as error:
        raise Damage from error  # TypeError is msgpack's word for an array as a map's key.


def compress(value: object) -> bytes:
    packed = pack(value)
    limits.check("chunk-size", len(packed))
    return zstandard.ZstdCompressor(level=3).compress(packed)


def decompress(data: bytes) -> Any:
    """Read piece by piece, since the size that a frame states cannot be trusted."""
    unpacked = bytearray()
    try:
        with zstandard.ZstdDecompressor().stream_reader(data) as reader:
            while piece := reader.read(_PIECE):
                unpacked += piece
                limits.check("chunk-size", len(unpacked))
    except zstandard.ZstdError as error:
        raise Damage from error
    return unpack(bytes(unpacked))


def seal(record: Record) -> bytes:
    """The record's bytes. The last four are the checksum of all before them."""
    body = pack({**record, "crc": bytes(_CHECKSUM_SIZE)})[:-_CHECKSUM_SIZE]
    return body + zlib.crc32(body).to_bytes(_CHECKSUM_SIZE, "big")


def is_intact(raw: bytes) -> bool:
    body, checksum = raw[:-_CHECKSUM_SIZE], raw[-_CHECKSUM_SIZE:]
    return zlib.crc32(body).to_bytes(_CHECKSUM_SIZE, "big") == checksum


def unseal(raw: bytes, expected: str) -> Record:
    require(is_intact(raw))
    record: Record = unpack(raw)
    require(field_of(record, "type", str) == expected)
    return record


def walk(file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """The offset and the bytes of each record, as far as they are whole."""
    file.seek(0)
    unpacker = msgpack.Unpacker(max_buffer_size=min(2 * limits.limit("chunk-size"), 2**31 - 1))
    pending, offset = bytearray(), 0
    while piece := file.read(_PIECE // 8):
        pending += piece
        try:
            unpacker.feed(piece)
            while True:
                unpacker.skip()
                size = unpacker.tell() - offset
                yield offset, bytes(pending[:size])
                del pending[:size]
                offset += size
        except msgpack.OutOfData:
            continue
        except (ValueError, msgpack.UnpackException):
            return


def begins_as_trace(path: str) -> bool:
    return pack(FORMAT) in read_start(path, 64)


def is_trace(path: str) -> bool:
    """By its first bytes, or failing that by its name, so that a damaged one is called damaged."""
    try:
        return path.endswith(".ptrace") or begins_as_trace(path)
    except PstepError:
        return False


def damaged(name: str, where: str) -> PstepError:
    return PstepError(f"{name} is damaged {where}")
