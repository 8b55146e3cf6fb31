"""Files of the formats that no library writes, laid out from their descriptions."""

import gzip
import struct
import zlib

import h5py
import numpy as np


def _text(text):
    return struct.pack("<I", len(text.encode())) + text.encode()


def packet(kind, body):
    return struct.pack("<BI", kind, len(body)) + body


def vital_track(number, name, units, fs_hz, storage=1, gain=1.0, offset=0.0, montype=0):
    head = struct.pack("<HBB", number, 1 if fs_hz else 2, storage) + _text(name) + _text(units)
    return packet(0, head + struct.pack("<ffIfddBI", 0, 1, 0, fs_hz, gain, offset, montype, 7))


def vital_samples(number, unix_s, values):
    count = struct.pack("<I", len(values)) if values.ndim else b""
    return packet(1, struct.pack("<HdH", 10, unix_s, number) + count + values.tobytes())


def vital_file(packets, minutes_behind_utc=0, start_s=None, packed=False):
    device = packet(9, struct.pack("<I", 7) + _text("Intellivue") + _text("Intellivue") + _text("COM1"))
    head = b"VITA" + struct.pack("<IHhII", 3, 10, minutes_behind_utc, 0, 0)
    if start_s is not None:
        head = b"VITA" + struct.pack("<IHhIIddB", 3, 27, minutes_behind_utc, 0, 0, start_s, 0, packed)
    return gzip.compress(head + device + b"".join(packets), 1)


def acq_file(channels, fs_hz, compressed=False):
    """AcqKnowledge 3.8.1. Each channel is its name, units, rate divider, stored samples and scale."""
    graph = bytearray(2048)
    struct.pack_into("<hiihhhd", graph, 0, 0, 41, len(graph), len(channels), 0, 0, 1000 / fs_hz)
    struct.pack_into("<i", graph, 1936, compressed)
    parts = [graph]
    for order, (name, units, divider, stored, scale) in enumerate(channels):
        head = struct.pack(
            "<ih40s22x20sidd", 256, order, name.encode(), units.encode(), len(stored), scale, 0
        )
        parts.append((head + struct.pack("<h", order)).ljust(250, b"\0") + struct.pack("<h4x", divider))
    parts.append(struct.pack("<hh", 4, 0))
    parts += [struct.pack("<hh", s.itemsize, 1 if s.dtype.kind == "f" else 2) for _, _, _, s, _ in channels]
    for tick in range(0 if compressed else max(len(s) * divider for _, _, divider, s, _ in channels)):
        parts += [s[tick // divider].tobytes() for _, _, divider, s, _ in channels if tick % divider == 0]
    no_markers = struct.pack("<ii", 0, 0) + b"\x02\x00\x00\x80".ljust(84, b"\0")
    parts += [no_markers, b"\x44\x33\x22\x11" + bytes(6)]
    if compressed:
        parts.append(bytes(38))
        for _, _, _, stored, _ in channels:
            packed = zlib.compress(stored.tobytes(), 1)
            parts.append(struct.pack("<44xiiii", 0, 0, stored.nbytes, len(packed)) + packed)
    return b"".join(parts)


def write_mat73(path, variables):
    """As MATLAB does: transposed, text as 16-bit codes, cells as references, behind a header of 512 bytes."""

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for key, each in value.items():
                put(node, key, each)
        elif isinstance(value, list):
            store = group.file.require_group("#refs#")
            references = [[put(store, str(len(store)), each).ref] for each in value]
            node, kind = group.create_dataset(name, data=references, dtype=h5py.ref_dtype), "cell"
        elif isinstance(value, np.ndarray) and value.dtype.kind == "i" and value.itemsize == 2:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).T), "int16"
        elif isinstance(value, str):
            node, kind = group.create_dataset(name, data=[[ord(each)] for each in value], dtype="u2"), "char"
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).T, compression=3), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
