"""Times the Python libraries that Filum is compared with: peers.py CASE INPUT OUTPUT prints the median in milliseconds.

A case that returns an array leaves it in OUTPUT.npy.
"""
import contextlib
import os
import statistics
import sys
import time

import numpy as np

case, source, target = sys.argv[1:]


def tiff(verb):
    import tifffile
    stack = tifffile.imread(source)
    return (lambda: tifffile.imread(source)) if verb == "read" else (lambda: tifffile.imwrite(target, stack, imagej=True, metadata={"axes": "ZYX"}))


def nifti(verb):
    import nibabel
    scan = nibabel.load(source, mmap=False)
    copy = nibabel.Nifti1Image(np.asarray(scan.dataobj), scan.affine)
    return (lambda: np.asarray(nibabel.load(source, mmap=False).dataobj)) if verb == "read" else (lambda: nibabel.save(copy, target))


def scikit(_):
    from skimage.filters import frangi
    image = np.load(source).astype(np.float32)
    return lambda: frangi(image, sigmas=(1, 2, 4, 8))


def network(_):
    import skan
    from scipy.ndimage import distance_transform_edt
    from skimage.morphology import skeletonize
    mask = np.load(source) > 0
    spacing = (5, 1, 1)[-mask.ndim:]

    def summarize():
        radii = skeletonize(mask) * distance_transform_edt(mask, spacing)
        skan.summarize(skan.Skeleton(radii, spacing=spacing), separator="_")
    return summarize


library, action = case.split()
work = {"tifffile": tiff, "nibabel": nifti, "skimage": scikit, "skan": network}[library](action)
times = []
while len(times) < 4 or sum(times) < 1.6:
    with contextlib.suppress(FileNotFoundError):
        os.remove(target)
    start = time.perf_counter()
    result = work()
    times.append(time.perf_counter() - start)
    if result is not None and len(times) == 1:
        np.save(target + ".npy", result.T if library == "nibabel" else result)
    del result
print(1000 * statistics.median(times[1:]))
