"""What tifffile, pypng, Pillow, NumPy and libtiff make of image files.

oracle.py read FOLDER FILE...   decodes the files
oracle.py make FOLDER           writes many variants of each format, from known values

Both print a JSON list with an entry for each frame of each file. An entry names a file in FOLDER of its values, as
float64 in channel, z, y, x order. The exit code is 77 where a library is missing.
"""
import itertools
import json
import os
import shutil
import subprocess
import sys

try:
    import numpy as np
    import png
    import tifffile
    from PIL import Image, ImageOps
except ImportError:
    sys.exit(77)
if not shutil.which("tiffcp"):
    sys.exit(77)

folder, entries = sys.argv[2], []


def expect(path, array, axes, spacing=None, unit=None):
    """Records an array whose axes are among T, C, S (colors), Z, Y and X."""
    array = np.asarray(array)
    for axis in "TCZYXS":
        if axis not in axes:
            array, axes = array[np.newaxis], axis + axes
    array = array.transpose([axes.index(axis) for axis in "TCSZYX"])
    for frame, values in enumerate(array):
        name = os.path.join(folder, f"{len(entries)}.f8")
        values.astype("f8").tofile(name)
        entries.append(dict(
            Path=path, Frame=frame, Frames=len(array), Values=name, Type=array.dtype.name,
            Shape=[values.shape[0] * values.shape[1], *values.shape[2:]], IsColor=values.shape[:2] == (1, 3), Spacing=spacing, Unit=unit))


def gray_if_possible(colors):
    return colors[..., :1] if (colors == colors[..., :1]).all() else colors


def tiffcp(*arguments):
    subprocess.run(["tiffcp", *arguments], check=True, capture_output=True)


def tiff_samples(path, tiff):
    """tifffile by itself has few codecs and no packed bits."""
    page, series = tiff.pages[0], tiff.series[0]
    if page.bitspersample in (2, 4, 12):
        tiff.filehandle.seek(page.dataoffsets[0])
        rows = np.frombuffer(tiff.filehandle.read(sum(page.databytecounts)), "u1").reshape(page.imagelength, -1)
        bits = np.unpackbits(rows, axis=1)[:, :page.imagewidth * page.bitspersample].reshape(*page.shape, -1)
        return (bits @ (1 << np.arange(page.bitspersample))[::-1]).astype(page.dtype)
    if page.compression in (3, 4, 7):
        return np.asarray(Image.open(path)) ^ (page.photometric == 0)
    if page.compression == 5 or page.predictor == 3:
        plain = os.path.join(folder, "plain.tif")
        tiffcp("-c", "none", path, plain)
        return tifffile.imread(plain)
    return series.asarray()


def read_tiff(path):
    with tifffile.TiffFile(path) as tiff:
        page, array = tiff.pages[0], tiff_samples(path, tiff)
        axes = tiff.series[0].axes.replace("I", "Z").replace("Q", "Z")
        array = array.astype("u1") if array.dtype == bool else array
        if page.extrasamples:
            array = np.delete(array, -1, axes.index("S"))
        if page.photometric == 0:
            array = (2 ** page.bitspersample - 1) - array
        if page.photometric == 3 and not tiff.is_imagej:
            table = page.colormap
            stretched = ((table % 256 == 0) | (table % 257 == 0)).all()
            table = table >> 8 if stretched else table
            array, axes = gray_if_possible(table.T[array].astype("u1" if table.max() < 256 else "u2")), axes + "S"
        spacing, unit = None, (tiff.imagej_metadata or {}).get("unit")
        if unit:
            x, y = (page.tags[name].value for name in ("XResolution", "YResolution"))
            spacing = [x[1] / x[0], y[1] / y[0], tiff.imagej_metadata.get("spacing", 1)]
        expect(path, array, axes, spacing=spacing, unit=unit)


def read_png(path):
    width, height, rows, info = png.Reader(filename=path).read()
    array = np.array([list(row) for row in rows], "u2" if info["bitdepth"] == 16 else "u1").reshape(height, width, -1)
    if info["planes"] == 1 and not info["greyscale"]:
        array = gray_if_possible(np.array([color[:3] for color in info["palette"]], "u1")[array[..., 0]])
    expect(path, array[..., :-1] if info["alpha"] else array, "YXS")


def read_picture(path):
    picture = ImageOps.exif_transpose(Image.open(path))
    colors = np.asarray(picture.convert("RGB"))
    expect(path, gray_if_possible(colors) if picture.mode in "LP" else colors, "YXS")


def read_pnm(path):
    """Pillow cuts 16-bit colors to 8 bits, so the samples are taken from behind the header that it finds."""
    picture = Image.open(path)
    stored = np.fromfile(path, ">u2" if "UInt16" in path else "u1", offset=picture.tile[0][2])
    expect(path, stored.reshape(picture.height, picture.width, len(picture.getbands())), "YXS")


def read_npy(path):
    array = np.load(path)
    expect(path, array, os.path.basename(path).split(".")[0].split("-")[-1])


random = np.random.default_rng(1)
TYPES = "u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8".split()


def noise(kind, *shape):
    if kind[0] == "f":
        return random.normal(0, 100, shape).astype(kind)
    return random.integers(np.iinfo(kind).min, np.iinfo(kind).max, shape, kind, endpoint=True)


def tif(name, array, **options):
    path = os.path.join(folder, name + ".tif")
    tifffile.imwrite(path, array, **options)
    return path


def recoded(source, *options):
    path = source[:-4] + "".join(options).replace(":", "_") + ".tif"
    tiffcp(*options, source, path)
    return path


def make_tiff_layouts():
    for kind, order, tile, planar in itertools.product(TYPES, "<>", (None, (16, 32)), (False, True)):
        array = noise(kind, 2, 21, 37, 3)
        name = f"{kind}-{'big' if order == '>' else 'little'}-{bool(tile)}-{planar}"
        path = tif(name, np.moveaxis(array, 3, 1) if planar else array, byteorder=order, tile=tile, rowsperstrip=5, photometric="rgb",
                   planarconfig="separate" if planar else "contig", bigtiff=bool(tile) != planar, compression="zlib" if tile else None)
        expect(path, array, "ZYXS")
    for kind, samples in itertools.product(TYPES, (1, 3)):
        # Runs, and enough noise to fill the LZW table several times.
        array = noise(kind, 90, 50, samples).repeat(3, axis=1)
        array[20:50] = array[0, 0]
        source = tif(f"{kind}x{samples}", array.squeeze(), photometric="rgb" if samples == 3 else "minisblack")
        for options in ("-c lzw -r 90", "-c lzw:2 -B -r 7", "-c packbits -f lsb2msb", "-c zip:2 -t -w 32 -l 48", "-c zstd:2 -r 40", *(["-c lzw:3"] * (kind[0] == "f"))):
            expect(recoded(source, *options.split()), array, "YXS")
    bits = noise("u1", 45, 70) > 200
    for photometric in ("minisblack", "miniswhite"):
        source = tif(photometric, bits, photometric=photometric, metadata=None, software=False)
        for options in ("-c g3", "-c g3:2d:fill -r 8", "-c g4 -f lsb2msb", "-c g4 -t -w 32 -l 16", "-c lzw"):
            expect(recoded(source, *options.split()), (bits ^ (photometric == "miniswhite")).astype("u1"), "YX")
    y, x = np.mgrid[:75, :90]
    smooth = np.stack([x + y, 2 * x, 250 - 3 * y], -1).astype("u1")
    for options in ("-c jpeg:95 -r 16", "-c jpeg:r:95 -r 32", "-c jpeg:95 -t -w 32 -l 32"):
        path = recoded(tif("smooth", smooth), *options.split())
        expect(path, Image.open(path), "YXS")
    path = recoded(tif("smooth-gray", smooth[..., 0]), "-c", "jpeg:95", "-r", "16")
    expect(path, Image.open(path), "YX")
    expect(recoded(tif("smooth", smooth), "-c", "webp:p100", "-r", "32"), smooth, "YXS")
    for tag in range(1, 9):
        array = noise("u2", 2, 40, 7)
        expect(tif(f"turned{tag}", array, extratags=[(274, "H", 1, tag, False)]), array, "ZYX")
    array = noise("u2", 1100, 1000)
    expect(tif("one-long-strip", array, byteorder=">"), array, "YX")
    array = noise("u1", 9, 8, 4)
    expect(tif("alpha", array, photometric="rgb"), array[..., :3], "YXS")
    expect(tif("bands", array, photometric="minisblack", planarconfig="contig", extrasamples=[0, 2, 0]), array[..., [0, 1, 3]], "YXC")


def make_tiff_stacks():
    array = noise("u2", 2, 3, 5, 6, 7)
    for truncate in (False, True):
        path = tif(f"imagej-{truncate}", array, imagej=True, truncate=truncate, byteorder=">", resolution=(4, 2), metadata=dict(axes="TZCYX", spacing=1.5, unit="micron"))
        expect(path, array, "TZCYX", spacing=[0.25, 0.5, 1.5], unit="um")
    for axes in map("".join, itertools.permutations("TZC")):
        sizes = dict(PhysicalSizeX=0.2, PhysicalSizeY=0.3, PhysicalSizeZ=700, PhysicalSizeZUnit="nm")
        expect(tif(axes + ".ome", array, metadata=dict(axes=axes + "YX", **sizes)), array, axes + "YX", spacing=[0.2, 0.3, 0.7], unit="um")
        expect(tif(axes + "-shaped", array, metadata=dict(axes=axes + "YX")), array, axes + "YX")
    expect(tif("shaped-one-directory", array[0, 0], truncate=True), array[0, 0], "ZYX")
    colors = noise("u1", 2, 32, 32, 3)
    expect(tif("colors-imagej", colors, imagej=True, metadata=dict(axes="ZYXS")), colors, "ZYXS")
    path = os.path.join(folder, "pyramid.ome.tif")
    with tifffile.TiffWriter(path) as writer:
        writer.write(colors, subifds=1, tile=(16, 16), metadata=dict(axes="ZYXS"))
        writer.write(colors[:, ::2, ::2], subfiletype=1, tile=(16, 16))
    expect(path, colors, "ZYXS")


def make_tiff_axes():
    """tifffile fills its pages with the last axes, and tags one of 3 or 4 as colors."""
    for names, short in itertools.product(("YX", "ZYX", "CYX", "TYX", "ZCYX", "TZYX"), (2, 3, 4)):
        sides = {**dict(Y=6, X=7, Z=5, C=5, T=2), names[-3:][0]: short}
        for axes in map("".join, itertools.permutations(names)):
            array = noise("u2", *(sides[axis] for axis in axes))
            expect(tif(f"named-{axes}-{short}", array, metadata=dict(axes=axes)), array, axes)
    for shape, axes in (((3, 6, 7), "ZYX"), ((4, 6, 7), "ZYX"), ((5, 4, 6, 7), "ZCYX"), ((6, 7, 2), "YXC")):
        array = noise("f4", *shape)
        expect(tif("unnamed" + "x".join(map(str, shape)), array), array, axes)
    array = noise("u1", 6, 7, 4)
    expect(tif("named-XYS", array, metadata=dict(axes="XYS")), array[..., :3], "XYS")


def make_npy():
    shapes = dict(X=(9,), YX=(70, 131), ZYX=(40, 60, 67), YXS=(6, 7, 3), YXC=(6, 7, 2), ZYXC=(3, 4, 5, 2), ZYXS=(2, 4, 5, 3))
    for index, (kind, order, layout, axes) in enumerate(itertools.product(TYPES, "<>", "CF", shapes)):
        if axes != "ZYX" or kind in ("u2", "f8"):
            array, path = noise(kind, *shapes[axes]), os.path.join(folder, f"{kind}-{index}-{layout}-{axes}.npy")
            with open(path, "wb") as file:
                np.lib.format.write_array(file, np.array(array, order + kind, order=layout), version=(1 + index % 3, 0))
            expect(path, array, axes)
    mask, path = noise("u1", 5, 6) > 99, os.path.join(folder, "bool.npy")
    np.save(path, mask)
    expect(path, mask.astype("u1"), "YX")


def make_pictures():
    frames, path = noise("u1", 3, 20, 30), os.path.join(folder, "animated.gif")
    first, *others = map(Image.fromarray, frames)
    first.save(path, save_all=True, append_images=others)
    expect(path, frames, "TYX")
    mask, path = (frames[0] > 99).astype("u1"), os.path.join(folder, "transparent.gif")
    picture = Image.fromarray(mask, "P")
    picture.putpalette([0, 0, 0, 255, 255, 255])
    picture.save(path, transparency=1)
    expect(path, 255 * mask, "YX")
    colors = Image.fromarray(noise("u1", 33, 47, 3))
    for name, picture, options in (("colors.gif", colors, dict(interlace=True)), ("progressive.jpg", colors, dict(progressive=True)), ("gray.jpg", first, {})):
        picture.save(os.path.join(folder, name), **options)
        read_picture(os.path.join(folder, name))
    for mode, extension in itertools.product(("1", "L", "P", "RGB", "RGBA"), ("bmp", "ppm", "webp")):
        picture, path = colors.convert(mode), os.path.join(folder, f"{mode}.{extension}")
        if extension != "ppm" or mode in ("1", "L", "RGB"):
            picture.save(path, lossless=True)
            values = np.asarray(picture.convert("RGB"))
            values = values if extension == "webp" else gray_if_possible(values)
            expect(path, values // 255 if (mode, extension) == ("1", "ppm") else values, "YXS")
    colors.save(os.path.join(folder, "lossy.webp"))
    read_picture(os.path.join(folder, "lossy.webp"))
    first.save(os.path.join(folder, "animated.webp"), save_all=True, append_images=others, lossless=True)
    expect(os.path.join(folder, "animated.webp"), frames[..., None].repeat(3, -1), "TYXS")
    exif, path = Image.Exif(), os.path.join(folder, "turned.png")
    exif[274] = 6
    colors.save(path, exif=exif)
    read_picture(path)


if sys.argv[1] == "read":
    readers = {".tif": read_tiff, ".tiff": read_tiff, ".png": read_png, ".npy": read_npy, ".pnm": read_pnm}
    for file in sys.argv[3:]:
        readers.get(os.path.splitext(file)[1].lower(), read_picture)(file)
else:
    for make in (make_tiff_layouts, make_tiff_stacks, make_tiff_axes, make_npy, make_pictures):
        make()
json.dump(entries, sys.stdout)
