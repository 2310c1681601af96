"""OME-Zarr stores, written and read by the zarr and ome-zarr packages."""

import itertools
import json

import numcodecs
import numpy as np
import ome_zarr.io
import ome_zarr.reader
import ome_zarr.writer
import zarr
from expect import noise
from ome_zarr.format import FormatV04, FormatV05
from zarr import codecs

KINDS = {"t": "time", "c": "channel"}
UNITS = {"micrometer": "um", "millimeter": "mm", "nanometer": "nm", None: None}
SCALES = {"t": 7.0, "c": 1.0, "z": 2.0, "y": 0.25, "x": 0.5}


def axes_of(letters):
    return [
        {"name": name, "type": KINDS.get(name, "space")} | ({} if name in KINDS else {"unit": "micrometer"})
        for name in letters
    ]


def store(expected, name, values, letters, version, fill=0, **settings):
    path = expected.folder / f"{name}.ome.zarr"
    group = zarr.open_group(path, mode="w", zarr_format=version)
    array = group.create_array("s0", shape=values.shape, dtype=values.dtype, fill_value=fill, **settings)
    array[...] = values
    scale = {"type": "scale", "scale": [SCALES[letter] for letter in letters]}
    images = [{"axes": axes_of(letters), "datasets": [{"path": "s0", "coordinateTransformations": [scale]}]}]
    group.attrs.update({"multiscales": images} if version == 2 else {"ome": {"version": "0.5", "multiscales": images}})
    expected.add(path, values, letters, [SCALES[letter] for letter in "xyz" if letter in letters], "um")
    return path


def make(expected):
    volume = noise((5, 40, 50), "u2")
    for name, shuffle in itertools.product(["blosclz", "lz4", "lz4hc", "zlib", "zstd"], range(3)):
        blosc = numcodecs.Blosc(name, 9, shuffle, blocksize=1024 * shuffle)
        store(expected, f"blosc-{name}-{shuffle}", volume, "zyx", 2, chunks=(3, 32, 47), compressors=blosc)
    far = np.tile(noise((1, 9000), "u1"), (12, 1))
    store(expected, "far", far, "yx", 2, chunks=far.shape, compressors=numcodecs.Blosc("blosclz", 9, 0))
    for codec in [None, numcodecs.Zstd(), numcodecs.GZip(), numcodecs.Zlib(), numcodecs.LZ4()]:
        name = codec.codec_id if codec else "raw"
        store(expected, name, volume.astype(">u2"), "zyx", 2, chunks=(2, 16, 64), compressors=codec, order="F")
    for kind in ["?", "u1", "i1", "i2", "u4", "i8", "f2", "f4", "f8"]:
        store(expected, f"type-{np.dtype(kind).name}", noise((9, 11), kind), "yx", 3, chunks=(4, 4))

    series = noise((3, 2, 5, 9, 11), "i2")
    series[:, :, :2] = -7
    store(expected, "series", series, "tczyx", 2, -7, chunks=(2, 2, 2, 8, 8))
    store(expected, "turned", series, "xctzy", 3, -7, chunks=(2, 1, 2, 9, 8), filters=[codecs.TransposeCodec(order=(2, 4, 0, 1, 3))])  # fmt: skip
    big = codecs.BytesCodec(endian="big")
    chain = [codecs.GzipCodec(), codecs.Crc32cCodec()]
    store(expected, "checked", volume, "zyx", 3, chunks=(2, 32, 32), serializer=big, compressors=chain)
    dots = {"name": "default", "separator": "."}
    bits = codecs.BloscCodec(cname="lz4", shuffle="bitshuffle")
    store(expected, "dots", volume, "cyx", 3, chunks=(2, 32, 32), compressors=bits, chunk_key_encoding=dots)
    for place in ["end", "start"]:
        shards = {"shape": (2, 1, 4, 8, 12), "index_location": place}
        store(expected, f"shards-{place}", series, "tczyx", 3, -7, chunks=(1, 1, 2, 4, 4), shards=shards)
    holes = np.full((8, 8), np.nan, "f4")
    holes[:4, :4] = 1
    path = store(expected, "holes", holes, "yx", 3, np.nan, chunks=(4, 4))
    expected.add(path / "s0", holes, "yx", [0.5, 0.25], "um")
    zarr.save_array(expected.folder / "bare.zarr", volume)
    expected.add(expected.folder / "bare.zarr", volume, "zyx", note="does not name its axes")

    for form in [FormatV04(), FormatV05()]:
        path = expected.folder / f"pyramid-{form.version}.zarr"
        group = zarr.open_group(path, mode="w", zarr_format=form.zarr_format)
        steps = [
            [{"type": "scale", "scale": [2, size, size]}, {"type": "translation", "translation": [5, 6, 7 + size]}]
            for size in (0.5, 1.0)
        ]
        levels = [volume, volume[:, ::2, ::2]]
        ome_zarr.writer.write_multiscale(levels, group, fmt=form, axes=axes_of("zyx"), coordinate_transformations=steps)
        read(expected, path)


def read(expected, path, most=np.inf, **more):
    """Each level, as ome-zarr finds it."""
    node = next(iter(ome_zarr.reader.Reader(ome_zarr.io.parse_url(path))()))
    axes = node.metadata["axes"]
    letters = "".join(axis["name"] for axis in axes)
    space = [letters.index(letter) for letter in "xyz" if letter in letters]
    for level, (array, steps) in enumerate(zip(node.data, node.metadata["coordinateTransformations"], strict=True)):
        if array.size > most:
            continue
        spacing = [steps[0]["scale"][axis] for axis in space]
        shift = [steps[1]["translation"][axis] for axis in space] if len(steps) > 1 else []
        place = {}
        if len(shift) == 3 and any(shift):
            affine = np.column_stack([np.diag(spacing), shift]) * [[-1], [-1], [1]]
            place = {"affine": affine.ravel().tolist()}
        unit = UNITS[axes[-1].get("unit")]
        expected.add(more.get("root", path), array, letters, spacing, unit, level=level, series=more.get("series"), **place)  # fmt: skip


def real(expected, data):
    for path in sorted((data / "ome-zarr").iterdir()):
        if path.name.startswith("bf2raw"):
            assert "bioformats2raw.layout" in json.loads((path / "zarr.json").read_text())["attributes"]["ome"]
            for series in range(2):
                read(expected, path / str(series), root=path, series=series)
        elif not path.name.startswith("pyramid_v5"):
            read(expected, path, most=1e6)
