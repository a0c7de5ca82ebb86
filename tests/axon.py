"""Writes small files in Axon's formats. As a script it fills a folder with seeds for the fuzzer."""
import io
import struct
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

BLOCK = 512
VARYING, GAP_FREE, EPISODIC = 1, 3, 5
VOLTS_PER_COUNT = 10 / 32768


class Channel(NamedTuple):
    name: str = "Im"
    unit: str = "pA"
    input: int = 0  # of the digitiser
    instrument_gain: float = 2**-10
    signal_gain: float = 1
    programmable_gain: float = 1
    telegraph_gain: float = 0  # 0 if the amplifier reports none
    instrument_offset: float = 0
    signal_offset: float = 0

    def scaled(self, counts):
        gain = (self.instrument_gain * self.signal_gain * self.programmable_gain
                * (self.telegraph_gain or 1))
        return counts * VOLTS_PER_COUNT / gain + self.instrument_offset - self.signal_offset


def put(header, offset, layout, *values):
    struct.pack_into("<" + layout, header, offset, *values)


def blocks(data):
    return bytes(data) + bytes(-len(data) % BLOCK)


def sweep_list(sweeps):
    return b"".join(struct.pack("<ii", 1000 * k, sweep.size) for k, sweep in enumerate(sweeps))


def abf1(sweeps, channels, interval=50, mode=EPISODIC, version=1.83, conditioner=True):
    """Each sweep has a row for each moment and a column for each channel, in int16 or float32."""
    header = bytearray(6144 if version >= 1.6 else 2048)
    data = blocks(np.concatenate(sweeps).tobytes())
    put(header, 0, "4sfhi", b"ABF ", version, mode, sum(sweep.size for sweep in sweeps))
    put(header, 16, "i", len(sweeps))
    put(header, 40, "i", len(header) // BLOCK)
    put(header, 92, "iih", (len(header) + len(data)) // BLOCK, len(sweeps) * (mode == VARYING),
        sweeps[0].dtype.kind == "f")
    put(header, 120, "hf", len(channels), interval / len(channels))
    put(header, 138, "i", sweeps[0].size)
    put(header, 244, "ffi", 10, 10, 32768)
    put(header, 1410, "h", conditioner)

    for k, channel in enumerate(channels):
        at = channel.input
        put(header, 410 + 2 * k, "h", at)
        put(header, 442 + 10 * at, "10s", channel.name.encode("cp1252").ljust(10))
        put(header, 602 + 8 * at, "8s", channel.unit.encode("cp1252").ljust(8))
        for offset, value in ((730, channel.programmable_gain), (922, channel.instrument_gain),
                              (986, channel.instrument_offset), (1050, channel.signal_gain),
                              (1114, channel.signal_offset)):
            put(header, offset + 4 * at, "f", value)

        if channel.telegraph_gain and version >= 1.6:
            put(header, 4512 + 2 * at, "h", 1)
            put(header, 4576 + 4 * at, "f", channel.telegraph_gain)
        elif channel.telegraph_gain:
            put(header, 262, "hhhf", 1, at, 0, channel.telegraph_gain)
    return bytes(header) + data + sweep_list(sweeps) * (mode == VARYING)


def abf2(sweeps, channels, interval=50, mode=EPISODIC, conditioner=True):
    """The same. Its blocks are the map, the protocol, the channels, the strings and the sweeps."""
    header = bytearray(5 * BLOCK)
    strings = b"SSCH".ljust(44, b"\0") + b"Writer\0"
    for k, channel in enumerate(channels):
        at = 2 * BLOCK + 128 * k
        put(header, at, "hhhf", channel.input, channel.telegraph_gain > 0, 0,
            channel.telegraph_gain or 7)
        put(header, at + 28, "f", channel.programmable_gain)
        put(header, at + 40, "ffff", channel.instrument_gain, channel.instrument_offset,
            channel.signal_gain, channel.signal_offset)
        put(header, at + 74, "ii", 2 + 2 * k, 3 + 2 * k)
        strings += f"{channel.name}\0{channel.unit}\0".encode("cp1252")

    data = np.concatenate(sweeps)
    put(header, 0, "4s4BII", b"ABF2", 0, 0, 6, 2, BLOCK, len(sweeps))
    put(header, 30, "h", data.dtype.kind == "f")
    for offset, *section in ((76, 1, BLOCK, 1), (92, 2, 128, len(channels)),
                             (220, 3, len(strings), 1 + 2 * len(channels)),
                             (316, 4, 8, len(sweeps)), (236, 5, data.itemsize, data.size)):
        put(header, offset, "IIq", *section)

    put(header, BLOCK, "hf", mode, interval)
    put(header, BLOCK + 22, "i", sweeps[0].size)
    put(header, BLOCK + 110, "ffi", 10, 10, 32768)
    put(header, BLOCK + 138, "h", conditioner)
    put(header, 3 * BLOCK, f"{BLOCK}s", strings)
    put(header, 4 * BLOCK, f"{BLOCK}s", sweep_list(sweeps))
    return bytes(header) + data.tobytes()


def atf(sweeps, channels, interval=50):
    """The channels of each sweep stand side by side."""
    names = [f'"{channel.name}"' for _ in sweeps for channel in channels]
    titles = [f'"Trace #{k + 1} ({channel.unit})"'
              for k in range(len(sweeps)) for channel in channels]
    lines = ["ATF\t1.0", f"2\t{1 + len(titles)}", '"Comment=a, b"',
             "\t".join(['"Signals="', *names]), "\t".join(['"Time (s)"', *titles])]
    for k, row in enumerate(np.hstack(sweeps)):
        lines.append("\t".join(f"{x:.6g}" for x in (k * interval / 1e6, *row)))
    return "\r\n".join(lines + [""]).encode("cp1252")


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


if __name__ == "__main__":
    counts = (900 * np.exp(-np.arange(60) / 20) * (np.arange(60) > 12)).astype("<i2").reshape(-1, 2)
    pair = [Channel(), Channel("Vm", "mV", 3, telegraph_gain=2)]
    seeds = [abf1([counts] * 2, pair), abf1([counts, counts[:20]], pair, mode=VARYING, version=1.3),
             abf2([counts] * 2, pair), abf2([counts, counts[:20]], pair, mode=VARYING),
             abf2([counts.astype("<f4")], pair, mode=GAP_FREE), atf([counts] * 2, pair),
             npy(counts.T), npy(counts.ravel() / 3),
             b"time (s),0,b_pA\n" + b"".join(b"%d,%d,%d\n" % (k, *row)
                                             for k, row in enumerate(counts))]
    for k, seed in enumerate(seeds):
        (Path(sys.argv[1]) / f"seed{k}").write_bytes(seed)
