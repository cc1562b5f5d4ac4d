"""Writes the Sequenced Unit Header. Generated: do not edit."""

from librt.strings import BytesWriter, write_u16_le, write_u32_le


def unit_header(
    out: BytesWriter, hdr_length: int, hdr_count: int, hdr_unit: int, hdr_sequence: int
) -> None:
    write_u16_le(out, hdr_length)
    out.append(hdr_count)
    out.append(hdr_unit)
    write_u32_le(out, hdr_sequence)
