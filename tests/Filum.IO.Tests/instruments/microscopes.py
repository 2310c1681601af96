"""TIFFs as microscopes and their programs write them, and MRC files."""

import itertools
import json
import struct

import mrcfile
import numpy as np
import tifffile
from expect import noise

SERIES = noise((3, 2, 4, 6, 8), "u2")
UNITS = {"\u00b5m": "um", "mm": "mm", "nm": "nm", "reference frame": None}


def pages(path, planes, description=None, tags=lambda index: [], **settings):
    """A page for each plane. Only the first has the description, unless that is a function of the page's number."""
    with tifffile.TiffWriter(path) as file:
        for index, plane in enumerate(planes):
            text = description(index) if callable(description) else None if index else description
            file.write(plane, description=text, extratags=tags(index), metadata=None, **settings)
    return path


def planes_of(array, axes, order):
    """The planes of an array, with its other axes in an order from the slowest to the fastest."""
    return array.transpose([axes.index(axis) for axis in order + "yx"]).reshape(-1, *array.shape[-2:])


def make(expected):
    for part in (make_imagej, make_tifffile, make_ome, make_micro_manager, make_scanimage, make_metamorph, make_sem):
        part(expected, expected.folder)
    for part in (make_fluoview, make_fibics, make_slides, make_others, make_odd_sizes):
        part(expected, expected.folder)


def make_imagej(expected, folder):
    counts = "images=24\nchannels=2\nslices=4\nframes=3\n"
    per_cm = {"resolution": (20000, 40000), "resolutionunit": 3}
    names = {"z": "Z", "c": "Channel", "t": "Time"}
    for order in map("".join, itertools.permutations("zct")):
        planes = planes_of(SERIES, "tczyx", order[::-1])
        path = pages(folder / f"ij-{order}.tif", planes, f"ImageJ=1.53\n{counts}order={order}\nunit=um\nspacing=2", **per_cm)  # fmt: skip
        expected.add(path, SERIES, "tczyx", [0.5, 0.25, 2], "um")
        scales = ",".join("3.0" if axis == "z" else "1.0" for axis in order)
        units = ",".join("\\u00B5m" if axis == "z" else "null" for axis in order)
        axes = ",".join(names[axis] for axis in order)
        text = f"SCIFIO=0.45\naxes=X,Y,{axes}\nscales=0.2,0.4,{scales}\nunits=micron,micron,{units}\n{counts}unit=micron"
        expected.add(pages(folder / f"scifio-{order}.tif", planes, text, **per_cm), SERIES, "tczyx", [0.2, 0.4, 3], "um")

    planes = planes_of(SERIES, "tczyx", "tzc")
    path = pages(folder / "ij-stopped.tif", planes[:19], f"ImageJ=1.53\n{counts}")
    expected.add(path, SERIES[:2], "tczyx", note="the last 3 left out")
    path = pages(folder / "ij-nm.tif", planes[:1], "ImageJ=1.53\nunit=nm", **per_cm)
    expected.add(path, planes[0], "yx", [500, 250], "nm")
    colors = noise((4, 6, 8, 3), "u1")
    path = pages(folder / "bfconvert.tif", colors, "ImageJ=\nimages=12\nchannels=3\nslices=4\nframes=1", photometric="rgb")  # fmt: skip
    expected.add(path, colors, "zyxc")


def make_tifffile(expected, folder):
    mask = noise((5, 6, 9), "?")
    for name, settings in {"shaped": {}, "plain": {"metadata": None}, "big": {"bigtiff": True}}.items():
        tifffile.imwrite(folder / f"mask-{name}.tif", mask, **settings)
        expected.add(folder / f"mask-{name}.tif", mask, "zyx")
    volume = SERIES[0, 0].repeat(2, axis=0)
    for name, (settings, spacing, unit, note) in {
        "imagej": ({"resolution": (4, 2), "metadata": {"spacing": 3, "unit": "micron"}}, [0.25, 0.5, 3], "um", None),
        "ome": ({"metadata": {"PhysicalSizeX": 2, "PhysicalSizeY": 3, "PhysicalSizeZ": 5}}, [2, 3, 5], "um", None),
        "list": ({"metadata": {"axes": "ZYX", "spacing": [2, 0.5, 0.25], "unit": "um"}}, [0.25, 0.5, 2], "um", None),
        "other": ({"metadata": {"axes": "EYX"}}, None, None, "Its axis E"),
        "depth": ({"metadata": {"spacing": 3, "unit": "mm"}}, [1, 1, 3], "mm", "not the size of its pixels"),
        "print": ({"resolution": (300, 300)}, None, None, "--spacing 0.084667,0.084667,Zmm"),
        "unitless": ({"resolution": (4, 4), "resolutionunit": 1}, None, None, "0.25 by 0.25"),
    }.items():
        tifffile.imwrite(folder / f"scale-{name}.tif", volume, **settings)
        expected.add(folder / f"scale-{name}.tif", volume, "zyx", spacing, unit, note=note)
    angles = noise((5, 3, 8, 9), "u1")
    tifffile.imwrite(folder / "angles.ome.tif", angles, photometric="minisblack", metadata={"axes": "ZAYX"})
    expected.add(folder / "angles.ome.tif", angles.reshape(15, 8, 9), "zyx", note="further axis")
    path = pages(folder / "cropped.tif", volume[:, :3], json.dumps({"shape": volume.shape}))
    expected.add(path, volume[:, :3], "zyx", note="which its pages are not")
    path = pages(folder / "split.tif", volume[:1], json.dumps({"shape": volume.shape}))
    expected.add(path, volume[0], "yx", note="1 page")
    for tag in range(2, 9):
        path = pages(folder / f"turned-{tag}.tif", volume, tags=lambda _, tag=tag: [(274, "H", 1, tag)])
        expected.add(path, tifffile.imread(path), "zyx", note="read as stored")


def make_ome(expected, folder):
    with tifffile.TiffWriter(folder / "two.ome.tif") as file:
        file.write(SERIES, photometric="minisblack", metadata={"axes": "TCZYX", "PhysicalSizeZ": 2.5})
        file.write(SERIES[0, 0, 0], metadata={"PhysicalSizeY": 40, "PhysicalSizeYUnit": "nm"})
    expected.add(folder / "two.ome.tif", SERIES, "tczyx", [1, 1, 2.5], "um", note="--series")
    expected.add(folder / "two.ome.tif", SERIES[0, 0, 0], "yx", [40, 40], "nm", series=1)

    # A file for each channel of each frame. Each has the whole description, or only leads to it.
    places = list(itertools.product(range(3), range(2)))
    data = "".join(
        f'<TiffData FirstT="{t}" FirstC="{c}" IFD="0" PlaneCount="4"><UUID FileName="t{t}c{c}.ome.tif">urn:{t}{c}</UUID></TiffData>'  # noqa: E501
        for t, c in places
    )
    sizes = 'SizeX="8" SizeY="6" SizeZ="4" SizeC="2" SizeT="3" PhysicalSizeX="2" PhysicalSizeZ="3"'
    image = f'<Image><Pixels DimensionOrder="XYZCT" Type="uint16" {sizes}>{data}</Pixels></Image>'
    for name in ["each", "companion", "stopped"]:
        (folder / name).mkdir()
        for t, c in places[: 5 if name == "stopped" else 6]:
            content = '<BinaryOnly MetadataFile="all.companion.ome"/>' if name == "companion" else image
            pages(folder / name / f"t{t}c{c}.ome.tif", SERIES[t, c], f'<OME UUID="urn:{t}{c}">{content}</OME>')
    (folder / "companion/all.companion.ome").write_text(f"<OME>{image}</OME>")
    for name in ["each", "each/t1c1.ome.tif", "companion", "companion/t2c0.ome.tif", "companion/all.companion.ome"]:
        expected.add(folder / name, SERIES, "tczyx", [2, 2, 3], "um")
    expected.add(folder / "stopped", SERIES[:2], "tczyx", [2, 2, 3], "um", note="missing")


def make_micro_manager(expected, folder):
    places = [(t, c, z) for t in range(3) for z in range(4) for c in range(2)]
    planes = [SERIES[place] for place in places]
    fake = {"resolution": (10000, 10000), "resolutionunit": 3}

    def write(path, first, last, tags_of):
        def tags(index):
            return [(51123, "s", 0, json.dumps(tags_of(*places[first + index])))]

        return pages(path, planes[first:last], tags=tags, **fake)

    def classic(t, c, z):
        return {"FrameIndex": t, "ChannelIndex": c, "SliceIndex": z, "PixelSizeUm": 0.325, "ZPositionUm": 9 - 1.5 * z}

    def named(t, c, z):
        return {"Axes": {"time": t, "channel": "FD"[c], "z": z - 2}, "FrameIndex": 0, "PixelSizeUm": 0}

    expected.add(write(folder / "mm.tif", 0, 24, classic), SERIES, "tczyx", [0.325, 0.325, 1.5], "um")
    path = write(folder / "mm-stopped.tif", 0, 21, classic)
    expected.add(path, SERIES[:2], "tczyx", [0.325, 0.325, 1.5], "um", note="5 make no whole")
    path = write(folder / "mm-places.tif", 0, 24, lambda t, c, z: {"Axes": {"position": t, "channel": c, "time": z}})
    expected.add(path, SERIES[1], "ctyx", series=1)

    (folder / "nd").mkdir()
    write(folder / "nd/a_NDTiffStack.tif", 0, 13, named)
    write(folder / "nd/a_NDTiffStack_1.tif", 13, 24, named)
    expected.add(folder / "nd", SERIES, "tczyx")

    (folder / "indexed").mkdir()
    path = write(folder / "indexed/NDTiffStack.tif", 0, 24, lambda *_: {"FrameIndex": 0})
    with tifffile.TiffFile(path) as file, open(folder / "indexed/NDTiff.index", "wb") as index:
        for page, place in zip(file.pages, places, strict=True):
            for text in (json.dumps(named(*place)["Axes"]), path.name):
                index.write(struct.pack("<I", len(text)) + text.encode())
            index.write(struct.pack("<8I", page.dataoffsets[0], 8, 6, 1, 0, 0, 0, 0))
    expected.add(folder / "indexed", SERIES, "tczyx")


def make_scanimage(expected, folder):
    old = "state.acq.numberOfChannelsSave=2\rstate.acq.numberOfZSlices=4\rstate.acq.zStepSize=-2\rstate.acq.numberOfFrames="
    path = pages(folder / "si3.tif", planes_of(SERIES, "tczyx", "ztc"), lambda _: old + "3")
    expected.add(path, SERIES, "tczyx", [1, 1, 2], "um", note="not the size of its pixels")
    path = pages(folder / "si3-mean.tif", planes_of(SERIES[0], "czyx", "zc"), old + "8\rstate.acq.numAvgFramesSave=8")
    expected.add(path, SERIES[0], "czyx", [1, 1, 2], "um")

    def modern(name, planes, **settings):
        lines = {"hChannels.channelSave": "[1;3]", "hRoiManager.imagingFovUm": "[-4 -6;4 -6;4 6;-4 6]"}
        lines |= {key.replace("_", "."): value for key, value in settings.items()}
        return pages(folder / name, planes, software="\n".join(f"SI.{key} = {value}" for key, value in lines.items()))

    stack = {"hStackManager_actualNumSlices": 4, "hStackManager_actualStackZStepSize": 5}
    path = modern("si-slow.tif", planes_of(SERIES, "tczyx", "ztc"), hStackManager_framesPerSlice=3, **stack)
    expected.add(path, SERIES, "tczyx", [1, 2, 5], "um")
    flown = planes_of(np.concatenate([SERIES, SERIES[:, :, :1]], axis=2), "tczyx", "tzc")
    path = modern("si-fast.tif", flown, hFastZ_enable="true", hStackManager_numFramesPerVolumeWithFlyback=5, **stack)
    expected.add(path, SERIES, "tczyx", [1, 2, 5], "um", note="flew back")
    plane = SERIES[:, :, 0]
    path = modern("si-plane.tif", planes_of(plane, "tcyx", "tc"), hStackManager_enable="false", **stack)
    expected.add(path, plane, "tcyx", [1, 2], "um")


def make_metamorph(expected, folder):
    def description(state, step):
        def of_page(index):
            stated = {"state": state, "x": 0.65, "y": 0.5, "units": "um"}
            stated = {f"spatial-calibration-{key}": value for key, value in stated.items()}
            stated["z-position"] = 100 + step * index
            lines = "".join(f'<prop id="{key}" type="any" value="{value}"/>' for key, value in stated.items())
            return f"<MetaData>{lines}</MetaData>"

        return of_page

    volume = SERIES[0, 0]
    expected.add(pages(folder / "meta-z.tif", volume, description("on", -2)), volume, "zyx", [0.65, 0.5, 2], "um")
    expected.add(pages(folder / "meta-t.tif", volume, description("off", 0)), volume, "tyx")

    # An STK is one directory, whose settings point to their values.
    for name, step, axes, spacing in [("z", 3, "zyx", [0.25, 0.25, 1.5]), ("t", 0, "tyx", [0.25, 0.25])]:
        values = struct.pack("<3I", 1, 4, 3) + b"um\0\0"
        settings = struct.pack("<8I", 3, 1, 4, 8, 5, 8, 6, 16)
        distances = struct.pack("<6I", step, 2, 0, 0, 0, 0) * 4
        start = 8 + len(values + settings + distances)
        tags = [(256, 4, 1, 8), (257, 4, 1, 6), (258, 3, 1, 16), (262, 3, 1, 1), (273, 4, 1, start), (279, 4, 1, 96)]
        tags += [(33628, 4, 4, 24), (33629, 5, 4, 56)]
        directory = struct.pack("<H", len(tags)) + b"".join(struct.pack("<HHII", *tag) for tag in tags) + bytes(4)
        head = b"II*\0" + struct.pack("<I", start + volume.nbytes)
        (folder / f"{name}.stk").write_bytes(head + values + settings + distances + volume.tobytes() + directory)
        expected.add(folder / f"{name}.stk", volume, axes, spacing, "um")


def make_sem(expected, folder):
    plane = SERIES[0, 0, 0]
    zeiss = "0\r\n0\r\n0\r\n1.5625e-009\r\nAP_WIDTH\r\nWidth = 1.6 um\r\n"
    velox = '<PixelSize><X unit="m" unitPrefixPower="1">2e-9</X><Y unit="m" unitPrefixPower="1">3e-9</Y></PixelSize>'
    for name, code, text, spacing in [
        ("fei", 34682, "[Scan]\r\nPixelWidth=2e-007\r\nPixelHeight=3e-007\r\n", [0.2, 0.3]),
        ("camera", 34682, "[IRBeam]\r\nHFW=0.008\r\n", [1000, 1000]),
        ("velox", 34683, velox, [0.002, 0.003]),
        ("phenom", 34683, '<pixelWidth unit="nm">50</pixelWidth>', [0.05, 0.05]),
        ("zeiss", 34118, zeiss, [0.2, 0.2]),
        ("zeiss-named", 34118, zeiss + "AP_IMAGE_PIXEL_SIZE\r\nImage Pixel Size = 40 nm\r\n", [0.04, 0.04]),
    ]:
        path = pages(folder / f"{name}.tif", [plane], tags=lambda _, tag=(code, "s", 0, text): [tag])
        expected.add(path, plane, "yx", spacing, "um")
    for unit, axes, spacing in [("nm", "zyx", [2, 3, 4]), ("s", "tyx", [2, 3]), ("eV", "tyx", [2, 3])]:
        tags = [(65003 + axis, "s", 0, name) for axis, name in enumerate(["nm", "nm", unit])]
        tags += [(65009 + axis, "d", 1, 2.0 + axis) for axis in range(3)]
        path = pages(folder / f"gatan-{unit}.tif", SERIES[0, 0], tags=lambda _, tags=tags: tags)
        expected.add(path, SERIES[0, 0], axes, spacing, "nm")

    ini = (33471, "s", 0, "[Dimension]\r\nTime=3\r\nBand=2\r\nZ=4\r\n")
    path = pages(folder / "sis.tif", planes_of(SERIES, "tczyx", "tcz"), tags=lambda _: [ini, (33560, "I", 1, 9999)])
    block = b"SIS0".ljust(58, b"\0") + struct.pack("<HhhI10xhdd", 1, 1, 0, 9999 + 68, -6, 0.5, 0.25)
    assert path.stat().st_size < 9999
    path.write_bytes(path.read_bytes().ljust(9999, b"\0") + block)
    expected.add(path, SERIES, "tczyx", [0.5, 0.25, 0.5], "um")


def make_fluoview(expected, folder):
    def write(name, planes, *axes, rows=("Y", 6, 0.25, b"\xb5m")):
        header = np.zeros(1, tifffile.TIFF.MM_HEADER)
        for index, (axis, side, step, unit) in enumerate([("X", 8, 0.3, b"\xb5m"), rows, *axes]):
            header["Dimensions"][0, index] = (axis, side, 0, step, unit)
        tags = [(34361, "B", header.nbytes, header.tobytes()), (34362, "d", 8, [0.0] * 8)]
        return pages(folder / f"fluoview-{name}.tif", planes, tags=lambda index: tags[1 if index else 0 :])

    stated = {"z": ("Z", 4, -2, "um"), "c": ("Ch", 2, 1, ""), "t": ("T", 3, 5, "s")}
    for order in map("".join, itertools.permutations("zct")):
        path = write(order, planes_of(SERIES, "tczyx", order[::-1]), *(stated[axis] for axis in order))
        with tifffile.TiffFile(path) as file:
            expected.add(path, file.asarray(), file.series[0].axes.lower(), [0.3, 0.25, 2], "um")
    path = write("stage", planes_of(SERIES, "pczyx", "cpz"), stated["z"], ("XY", 3, 1, ""), ("Wavelength", 2, 1, ""))
    expected.add(path, SERIES[2], "czyx", [0.3, 0.25, 2], "um", series=2, note="'XY'")
    path = write("stopped", planes_of(SERIES, "tczyx", "tcz")[:17], *stated.values())
    expected.add(path, SERIES[:2], "tczyx", [0.3, 0.25, 2], "um", note="the last 1 left out")
    path = write("line", SERIES[0, 0, :1], rows=("T", 6, 2, "ms"))
    expected.add(path, SERIES[0, 0, 0], "yx", note="rows over 'T'")


def make_fibics(expected, folder):
    plane = SERIES[0, 0, 0]
    field = '<FOV_X units="um">1.6</FOV_X><FOV_Y units="um">0.6</FOV_Y>'
    for name, width, scan, spacing, note in [
        ("turned", 8, "<Ux>0.3</Ux><Uy>0.4</Uy><Vx>0.8</Vx><Vy>-0.6</Vy>", [0.5, 1], None),
        ("field", 8, field, [0.2, 0.1], None),
        ("cropped", 16, field, [0.1, 0.1], "16x6"),
        ("empty", 8, "", None, "no scale"),
    ]:
        text = f"<Fibics><Image><Width>{width}</Width><Height>6</Height></Image><Scan>{scan}</Scan></Fibics>"
        path = pages(folder / f"fibics-{name}.tif", [plane], tags=lambda _, text=text: [(51023, "s", 0, text)])
        expected.add(path, plane, "yx", spacing, spacing and "um", note=note)


def make_slides(expected, folder):
    planes = SERIES[0, :, 0]
    label = planes[0, :5, :2]
    per_cm = {"resolution": (20000, 20000), "resolutionunit": 3}
    path = pages(folder / "aperio.tif", [planes[0], label], "Aperio Image Library\n8x6|AppMag = 20|MPP = 0.499|Top = 1")
    expected.add(path, planes[0], "yx", [0.499, 0.499], "um", note="left out")
    path = pages(folder / "qpi.tif", [*planes, label], software="PerkinElmer-QPI", **per_cm)
    expected.add(path, planes, "cyx", [0.0005, 0.0005], "mm")
    path = pages(folder / "indica.tif", planes, software="IndicaLabsImageWriter v1")
    expected.add(path, planes, "cyx")
    path = pages(folder / "ndpi.tif", [*planes, label], tags=lambda _: [(65420, "I", 1, 1)], **per_cm)
    expected.add(path, planes, "zyx", [0.0005, 0.0005], "mm", note="planes of focus")


def make_others(expected, folder):
    planes = SERIES[0, :, 0]
    expected.add(pages(folder / "andor.tif", planes, tags=lambda _: [(4864, "I", 1, 1)]), planes, "tyx", note="frames")
    for writer, code in [
        ("NIH Image", 43314),
        ("TVIPS", 37706),
        ("Tescan", 50431),
        ("Image-Pro", 50288),
        ("Agilent", 37701),
        ("Molecular Dynamics", 33445),
        ("GeoTIFF", 33550),
    ]:
        path = pages(folder / f"other-{code}.tif", planes, tags=lambda _, code=code: [(code, "I", 1, 2)])
        expected.add(path, planes, "zyx", note=writer)
    for writer, settings in {
        "Philips": {"software": "Philips DP v1.0"},
        "Pilatus": {"software": "TVX TIFF v 1.3"},
        "ISS Vista": {"software": "ISS Vista"},
        "AstroTIFF": {"description": "SIMPLE  = T"},
        "Hamamatsu": {"description": "[Application],Date=1"},
        "Zeiss Orion": {"tags": lambda _: [(65000, "s", 0, "<ImageTags/>")]},
    }.items():
        expected.add(pages(folder / f"other-{writer}.tif", planes, **settings), planes, "zyx", note=writer)


def make_odd_sizes(expected, folder):
    volume = SERIES[0, 0].repeat(2, axis=0)
    for kind in ["ome.tif", "tif"]:
        for name, size, spacing, note in [("comma", "0,25", [0.25] * 3, "comma"), ("word", "n/a", None, "no number")]:
            path = folder / f"size-{name}.{kind}"
            tifffile.imwrite(path, volume, metadata={"axes": "ZYX", **{f"PhysicalSize{axis}": size for axis in "XYZ"}})
            expected.add(path, volume, "zyx", spacing, spacing and "um", note=note)
    path = pages(folder / "size-imagej.tif", volume, "ImageJ=1.53\nimages=8\nslices=8\nunit=um\nspacing=1,5")
    expected.add(path, volume, "zyx", [1, 1, 1.5], "um", note="comma")


def make_mrc(expected):
    for kind, order in itertools.product(["i1", "i2", "u2", "f2", "f4"], "<>"):
        path = expected.folder / f"{kind}-{'little' if order == '<' else 'big'}.mrc"
        with mrcfile.new(path, noise((3, 4, 5), kind).astype(order + kind)) as file:
            file.voxel_size = (1.5, 2, 2.5)
            file.set_extended_header(np.zeros(24, "u1"))
        read_mrc(expected, path)
    with mrcfile.new(expected.folder / "placed.map.gz", noise((3, 4, 5), "f4"), compression="gzip") as file:
        file.voxel_size = (1, 2, 3)
        file.header.origin = (10, 20, 30)
        file.header.mapc, file.header.mapr, file.header.maps = 3, 1, 2
    read_mrc(expected, expected.folder / "placed.map.gz", affine=[0, -1, 0, -10, 0, 0, -2, -20, 3, 0, 0, 30])
    with mrcfile.new(expected.folder / "tilts.mrc", noise((3, 4, 5), "i2")) as file:
        file.set_image_stack()
        file.voxel_size = 4
    read_mrc(expected, expected.folder / "tilts.mrc")
    mrcfile.write(expected.folder / "volumes.mrc", noise((2, 3, 4, 5), "i2"), voxel_size=2)
    read_mrc(expected, expected.folder / "volumes.mrc")


def read_mrc(expected, path, **more):
    with mrcfile.open(path, permissive=True) as file:
        axes = "tyx" if file.is_image_stack() else "tzyx"[-file.data.ndim :]
        order = [file.header.mapc, file.header.mapr, file.header.maps][: 3 if "z" in axes else 2]
        expected.add(path, file.data, axes, [file.voxel_size.item()[axis - 1] for axis in order], "angstrom", **more)


def read_ome(expected, path):
    with tifffile.TiffFile(path) as file:
        assert file.series[0].kind == "ome"
        pixels = tifffile.xml2dict(file.ome_metadata)["OME"]["Image"]["Pixels"]
        spacing = [pixels[f"PhysicalSize{axis}"] for axis in "XYZ" if f"PhysicalSize{axis}" in pixels]
        axes = file.series[0].axes.lower().replace("s", "c")
        expected.add(path, file.asarray(), axes, spacing or None, UNITS.get(pixels.get("PhysicalSizeXUnit")))


def real(expected, data):
    """The scales are those that the files' own projects state."""
    for path in sorted((data / "mrc").iterdir()):
        read_mrc(expected, path)
    for name, page, spacing, unit in [
        ("FEI-Helios-Ebeam-8bits", 0, 3.3724, "um"),
        ("FEI-Helios-Ebeam-16bits", 0, 3.3724, "um"),
        ("FEI-Helios-navcam", 0, 263.974, "um"),
        ("test_tiff_Zeiss_SEM_1k", 0, 2.614514, "um"),
        ("test_tiff_Zeiss_SEM_512pix", 0, 0.011649976, "um"),
        ("TVIPS_bin4", 0, 1.420804e-6, "mm"),
        ("olympus_SIS", 1, 2.3928e-5, "um"),
        ("test_loading_image_saved_with_DM", 0, 0.168675, "um"),
    ]:
        path = data / f"sem/{name}.tif"
        expected.add(path, tifffile.imread(path, key=page), "yx", [spacing] * 2, unit)
    path = data / "sem/test_loading_image_saved_with_DM_stack.tif"
    expected.add(path, tifffile.imread(path), "tyx", [0.168674, 1.68674], "um")
    for path in (data / "scanimage").glob("*.tif"):
        expected.add(path, tifffile.imread(path).squeeze(), "tyx")
    for path in (data / "micro-manager").glob("*/*.tif"):
        with tifffile.TiffFile(path) as file:
            planes = np.array([page.asarray() for page in file.pages])
        expected.add(path.parent, planes.reshape(-1, 2, *planes.shape[1:]), "tcyx", [1, 1], "um")
    for folder in (data / "ome-tiff").iterdir():
        parts = sorted(folder.glob("*.tiff"))
        volume = [tifffile.imread(part, is_ome=False) for part in parts]
        for path in [folder, *folder.iterdir()]:
            expected.add(path, volume, "zyx")
