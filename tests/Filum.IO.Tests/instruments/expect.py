"""Tells the tests what a file holds, as Python's own readers know it."""

import json
import pathlib

import numpy as np


class Expectations:
    """Collects one entry for each frame of each file, with its samples in a file beside them."""

    def __init__(self, folder):
        self.folder = pathlib.Path(folder)
        self.entries = []

    def add(self, path, array, axes, spacing=None, unit=None, **more):
        """`axes` names those of the array with t, c, z, y and x; `spacing` is x, y and perhaps z."""
        array = np.asarray(array, dtype=np.float64)
        for axis in "tczyx":
            if axis not in axes:
                array, axes = array[None], axis + axes
        array = array.transpose([axes.index(axis) for axis in "tczyx"])
        for frame, values in enumerate(array):
            name = self.folder / f"{len(self.entries)}.values"
            np.ascontiguousarray(values).tofile(name)
            self.entries.append(
                {
                    "path": str(path),
                    "frame": frame,
                    "frames": len(array),
                    "values": str(name),
                    "shape": values.shape,
                    "spacing": None if spacing is None else [float(distance) for distance in spacing],
                    "unit": unit,
                    **more,
                }
            )

    def print(self):
        print(json.dumps(self.entries))


def noise(shape, dtype, seed=0, bits=None):
    """Smooth enough to be compressed, and over the whole range of its type."""
    dtype = np.dtype(dtype)
    random = np.random.default_rng(seed)
    values = random.random(shape)
    values[..., : shape[-1] // 2] = values[..., :1]
    if dtype.kind == "b":
        return values > 0.5
    if dtype.kind == "f":
        return (values * 200 - 100).astype(np.float16).astype(dtype)
    bits = bits or min(8 * dtype.itemsize, 20)
    return (values * 2**bits // 1 - (2 ** (bits - 1) if dtype.kind == "i" else 0)).astype(dtype)
