"""Refusals as error values that carry their message.

Calc holds an error as a NaN with a 16-bit code, and makes a real error of any such NaN that an
add-in returns. Each message gets its own code, which travels through every formula that depends
on the call. So RESERVE_WHY needs only the code of the cell that it is asked about.
"""

from __future__ import annotations

import struct
import zlib

CODES = range(40000, 65000)
"""Clear of Calc's own codes, of which the highest is that of #N/A."""

ERROR_NAMES = {
    503: "#NUM!",
    519: "#VALUE!",
    521: "#NULL!",
    524: "#REF!",
    525: "#NAME?",
    532: "#DIV/0!",
    32767: "#N/A",
}

QUIET_NAN = 0x7FF8 << 48
MESSAGES: dict[int, str] = {}


class Refusal(Exception):
    """A call that has no answer. Its text is what RESERVE_WHY shows."""


def error_value(message: str) -> float:
    """The error that stands for this message. A message keeps its code from day to day."""
    if len(MESSAGES) == len(CODES):
        MESSAGES.clear()
    index = zlib.crc32(message.encode(errors="replace"))
    while MESSAGES.setdefault(CODES[index % len(CODES)], message) != message:
        index += 1
    return struct.unpack("<d", struct.pack("<Q", QUIET_NAN | CODES[index % len(CODES)]))[0]


def error_code(nan: float) -> int:
    """The code of an error that Calc passed inside an array."""
    return struct.unpack("<Q", struct.pack("<d", nan))[0] & 0xFFFF
