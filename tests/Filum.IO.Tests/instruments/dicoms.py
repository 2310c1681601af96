"""DICOM files, with their values from pydicom and their places from dcm2niix."""

import subprocess

import imagecodecs
import nibabel
import numpy as np
import pydicom
from expect import noise
from pydicom import uid
from pydicom.encaps import encapsulate
from pydicom.pixels import apply_color_lut, apply_modality_lut

SERIES = "1.2.826.0.1.3680043.8.498.1"


def item(**attributes):
    dataset = pydicom.Dataset()
    for name, value in attributes.items():
        setattr(dataset, name, value)
    return dataset


def image(frames, syntax=uid.ExplicitVRLittleEndian, bits=None, encode=None, fragments=1, table=True, **attributes):
    """A dataset of frames, which are rows, columns and perhaps colors."""
    bits = bits or 8 * frames.itemsize
    dataset = item(
        SOPClassUID=uid.CTImageStorage,
        SOPInstanceUID=uid.generate_uid(),
        StudyInstanceUID=SERIES + ".9",
        SeriesInstanceUID=SERIES,
        SeriesNumber=1,
        Modality="CT",
        PatientName="Example^Patient",
        PatientID="ID0815",
        Rows=frames.shape[1],
        Columns=frames.shape[2],
        SamplesPerPixel=3 if frames.ndim == 4 else 1,
        PhotometricInterpretation="RGB" if frames.ndim == 4 else "MONOCHROME2",
        BitsAllocated=8 * frames.itemsize,
        BitsStored=bits,
        HighBit=bits - 1,
        PixelRepresentation=int(frames.dtype.kind == "i"),
        ReferencedImageSequence=[item(ReferencedSOPInstanceUID=SERIES, PurposeOfReferenceCodeSequence=[item()])],
    )
    dataset["ReferencedImageSequence"].is_undefined_length = True
    if frames.ndim == 4:
        dataset.PlanarConfiguration = 0
    if len(frames) > 1:
        dataset.NumberOfFrames = len(frames)
    dataset.update(item(**attributes))
    dataset.file_meta = pydicom.dataset.FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian if syntax == uid.RLELossless else syntax
    if encode:
        dataset.PixelData = encapsulate([bytes(encode(frame)) for frame in frames], fragments, table)
    else:
        dataset.PixelData = (frames.byteswap() if syntax == uid.ExplicitVRBigEndian else frames).tobytes()
    if syntax == uid.RLELossless:
        dataset.compress(syntax, encoding_plugin="pydicom")
    return dataset


def save(dataset, path):
    path.parent.mkdir(exist_ok=True)
    dataset.save_as(path, enforce_file_format=True)
    return path


def values_of(dataset):
    """Frames, rows and columns, rescaled."""
    if dataset.file_meta.TransferSyntaxUID == uid.JPEGLosslessSV1:
        frame = next(pydicom.encaps.generate_frames(dataset.PixelData, number_of_frames=1))
        stored = imagecodecs.ljpeg_decode(frame).astype("i2" if dataset.PixelRepresentation else "u2")
    else:
        stored = dataset.pixel_array
    groups = dataset.get("SharedFunctionalGroupsSequence", [item()])[0]
    rule = groups.get("PixelValueTransformationSequence", [dataset])[0]
    return apply_modality_lut(stored, rule).reshape(-1, dataset.Rows, dataset.Columns)


def add_placed(expected, path, values):
    """With the affine that dcm2niix finds, which stores the rows from the last to the first."""
    out = expected.folder / f"nifti-{len(expected.entries)}"
    out.mkdir()
    alone = ["-s", "y"] if path.is_file() else []
    subprocess.run(["dcm2niix", *alone, "-f", "a", "-b", "n", "-o", out, path], check=True, capture_output=True)
    scan = nibabel.load(out / "a.nii")
    theirs = scan.get_fdata().T.reshape(values.shape)[:, ::-1]
    affine = scan.affine @ [[1, 0, 0, 0], [0, -1, 0, values.shape[1] - 1], [0, 0, 1, 0], [0, 0, 0, 1]]
    if not np.allclose(theirs, values, atol=1e-3):
        theirs = theirs[::-1]
        affine = affine @ [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, len(values) - 1], [0, 0, 0, 1]]
    np.testing.assert_allclose(theirs, values, atol=1e-3)
    spacing = np.linalg.norm(affine[:3, :3], axis=0)
    expected.add(path, values, "zyx", spacing, "mm", affine=affine[:3].ravel().tolist())


def make(expected):
    make_encodings(expected)
    make_colors(expected)
    make_series(expected)
    make_located(expected)
    make_enhanced(expected)


def make_encodings(expected):
    def lossless(bits, predictor):
        return lambda frame: imagecodecs.jpeg8_encode(
            (frame.astype("i4") % 2**bits).astype("u1" if bits <= 8 else "u2"),
            lossless=True,
            predictor=predictor,
            bitspersample=bits,
        )

    def wavelets(bits, form="j2k"):
        return lambda frame: imagecodecs.jpeg2k_encode(frame, codecformat=form, bitspersample=bits, reversible=True)

    run = {"Modality": "XA", "FrameTime": 66, "PixelSpacing": [0.3, 0.2]}
    for kind, bits in [("u1", 8), ("i1", 8), ("u2", 16), ("u2", 12), ("i2", 16), ("i2", 12), ("u4", 32), ("i4", 32)]:
        frames = noise((3, 19, 21), kind, bits=min(bits, 20))
        ways = {
            "explicit": {},
            "implicit": {"syntax": uid.ImplicitVRLittleEndian},
            "big": {"syntax": uid.ExplicitVRBigEndian},
        }
        if bits <= 16:
            ways |= {
                "rle": {"syntax": uid.RLELossless},
                "sv1": {"syntax": uid.JPEGLosslessSV1, "encode": lossless(bits, 1), "fragments": 3},
                "sv6": {"syntax": uid.JPEGLossless, "encode": lossless(bits, 6), "fragments": 2, "table": False},
                "j2k": {"syntax": uid.JPEG2000Lossless, "encode": wavelets(bits), "fragments": 2, "table": False},
                "jp2": {"syntax": uid.JPEG2000Lossless, "encode": wavelets(bits, "jp2")},
            }
        for name, way in ways.items():
            path = save(image(frames, bits=bits, **way, **run), expected.folder / f"{name}-{kind}-{bits}.dcm")
            expected.add(path, frames, "tyx", [0.2, 0.3], "mm")

    frames = noise((1, 19, 21), "u2")
    for predictor in range(2, 8):
        dataset = image(frames, uid.JPEGLossless, encode=lossless(16, predictor))
        expected.add(save(dataset, expected.folder / f"predictor-{predictor}.dcm"), frames, "tyx")

    lossy = [
        ("baseline", 8, uid.JPEGBaseline8Bit, imagecodecs.jpeg8_encode, imagecodecs.jpeg8_decode, 0),
        ("extended", 12, uid.JPEGExtended12Bit, imagecodecs.jpeg8_encode, imagecodecs.jpeg8_decode, 1.5),
        ("wavelets", 12, uid.JPEG2000, lambda a: imagecodecs.jpeg2k_encode(a, 60, codecformat="j2k", reversible=False), imagecodecs.jpeg2k_decode, 1.5),
    ]  # fmt: skip
    for name, bits, syntax, encode, decode, tolerance in lossy:
        frames = noise((2, 19, 21), "u1" if bits == 8 else "u2", bits=bits)
        path = save(image(frames, syntax, bits, encode, **run), expected.folder / f"{name}.dcm")
        expected.add(path, [decode(encode(frame)) for frame in frames], "tyx", [0.2, 0.3], "mm", tolerance=tolerance)

    frames = noise((1, 5, 7), "i2", bits=12)
    dirty = image(frames & 0x0FFF | 0x5000, bits=12)
    expected.add(save(dirty, expected.folder / "overlaid.dcm"), frames, "tyx")
    bare = image(frames, uid.ImplicitVRLittleEndian, ImagerPixelSpacing=[0.2, 0.1])
    del bare.file_meta
    bare.save_as(expected.folder / "bare", implicit_vr=True)
    expected.add(expected.folder / "bare", frames, "tyx", [0.1, 0.2], "mm", note="at the detector")
    mask = noise((3, 5, 7), "?")
    packed = image(mask.astype("u1"), bits=1, BitsAllocated=1, **run)
    packed.PixelData = pydicom.pixels.pack_bits(mask)
    expected.add(save(packed, expected.folder / "bits.dcm"), mask, "tyx", [0.2, 0.3], "mm")


def make_colors(expected):
    frames = noise((2, 16, 18, 3), "u1")
    region = item(PhysicalUnitsXDirection=3, PhysicalUnitsYDirection=3, PhysicalDeltaX=0.02, PhysicalDeltaY=0.03)
    loop = {"Modality": "US", "SequenceOfUltrasoundRegions": [region]}
    planar = image(frames, PlanarConfiguration=1, **loop)
    planar.PixelData = frames.transpose(0, 3, 1, 2).tobytes()
    halved = image(frames, PhotometricInterpretation="YBR_FULL_422", **loop)
    halved.PixelData = frames.tobytes()[: frames.size * 2 // 3]
    jpeg, wavelets = imagecodecs.jpeg8_encode, lambda frame: imagecodecs.jpeg2k_encode(frame, codecformat="j2k")
    datasets = {
        "rgb": image(frames, **loop),
        "planar": planar,
        "rle": image(frames, uid.RLELossless, **loop),
        "ybr": image(frames, PhotometricInterpretation="YBR_FULL", **loop),
        "halved": halved,
        "jpeg": image(frames, uid.JPEGBaseline8Bit, encode=jpeg, PhotometricInterpretation="YBR_FULL_422", **loop),
        "rct": image(frames, uid.JPEG2000Lossless, encode=wavelets, PhotometricInterpretation="YBR_RCT", **loop),
    }
    for name, dataset in datasets.items():
        path = save(dataset, expected.folder / f"color-{name}.dcm")
        values = pydicom.dcmread(path).pixel_array
        expected.add(path, values, "tyxc", [0.2, 0.3], "mm", tolerance=1.5 * (name in ("ybr", "halved", "jpeg")))

    indexed = image(frames[:1, ..., 0], PhotometricInterpretation="PALETTE COLOR", **loop)
    for seed, color in enumerate(["Red", "Green", "Blue"]):
        indexed.add_new(f"{color}PaletteColorLookupTableDescriptor", "US", [200, 20, 16])
        indexed.add_new(f"{color}PaletteColorLookupTableData", "OW", noise((200,), "u2", seed).tobytes())
    path = save(indexed, expected.folder / "palette.dcm")
    expected.add(path, apply_color_lut(indexed.pixel_array, indexed), "yxc", [0.2, 0.3], "mm")


def make_series(expected):
    """Names and numbers are in no order, and only positions tell."""
    turn = np.radians(20)
    tilted = [1, 0, 0, 0, np.cos(turn), -np.sin(turn)]
    for name, cosines, step, slopes in [
        ("axial", [1, 0, 0, 0, 1, 0], [0, 0, 2.5], [1] * 5),
        ("sagittal", [0, 1, 0, 0, 0, -1], [-1.5, 0, 0], [0.5] * 5),
        ("oblique", tilted, [0, 2 * np.sin(turn), 2 * np.cos(turn)], [1, 2, 0.25, 4, 1]),
        ("gantry", tilted, [0, 0, 3], [1] * 5),
    ]:
        stored = noise((5, 12, 14), "u2", bits=12)
        origin = np.array([-30, 12.5, 100])
        for z, (slope, number) in enumerate(zip(slopes, [3, 1, 5, 2, 4], strict=True)):
            dataset = image(
                stored[z : z + 1],
                ImageOrientationPatient=[round(value, 8) for value in cosines],
                ImagePositionPatient=np.round(origin + z * np.array(step), 6).tolist(),
                PixelSpacing=[0.75, 0.5],
                SliceThickness=9,
                InstanceNumber=z + 1,
                RescaleSlope=slope,
                RescaleIntercept=-1024,
            )
            save(dataset, expected.folder / name / f"IM{number}")
        values = stored * np.array(slopes)[:, None, None] - 1024.0
        if name != "gantry":
            add_placed(expected, expected.folder / name, values)
            continue

        # dcm2niix resamples a tilted scan, so its affine is that of part 3 of the standard, in RAS.
        affine = np.column_stack([0.5 * np.array(cosines[:3]), 0.75 * np.array(cosines[3:]), step, origin])
        affine = (affine * [[-1], [-1], [1]]).ravel().tolist()
        expected.add(expected.folder / name, values, "zyx", [0.5, 0.75, 3], "mm", affine=affine, note="20 degrees")


def make_located(expected):
    """Slices that overlap, and state only their locations."""
    stored = noise((3, 4, 6), "u2", bits=12)
    for z in range(3):
        dataset = image(
            stored[z : z + 1],
            SpecificCharacterSet="ISO_IR 101",
            PatientName="Dvo\u0159\u00e1k^Example",
            PixelSpacing=[0.75, 0.5],
            SliceLocation=2 * z - 1,
            SliceThickness=5,
            InstanceNumber=3 - z,
        )
        save(dataset, expected.folder / "located" / f"{z}.dcm")
    expected.add(expected.folder / "located", stored, "zyx", [0.5, 0.75, 2], "mm", note="slice locations")


def make_enhanced(expected):
    stored = noise((2, 3, 6, 8), "i2")
    places = [(t, z) for z in (2, 0, 1) for t in (1, 0)]
    shared = item(
        PixelMeasuresSequence=[item(PixelSpacing=[0.75, 0.5], SliceThickness=9)],
        PlaneOrientationSequence=[item(ImageOrientationPatient=[1, 0, 0, 0, 1, 0])],
        PixelValueTransformationSequence=[item(RescaleSlope=2, RescaleIntercept=-5)],
    )
    own = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=[1, 2, 3 + 1.5 * z])],
            FrameContentSequence=[item(TemporalPositionIndex=t + 1)],
        )
        for t, z in places
    ]
    for name, syntax in [("explicit", uid.ExplicitVRLittleEndian), ("implicit", uid.ImplicitVRLittleEndian)]:
        frames = np.array([stored[place] for place in places])
        dataset = image(frames, syntax, SharedFunctionalGroupsSequence=[shared], PerFrameFunctionalGroupsSequence=own)
        path = save(dataset, expected.folder / f"enhanced-{name}.dcm")
        affine = [-0.5, 0, 0, -1, 0, -0.75, 0, -2, 0, 0, 1.5, 3]
        expected.add(path, stored * 2.0 - 5, "tzyx", [0.5, 0.75, 1.5], "mm", affine=affine)


def real(expected, data):
    folder = data / "dicom"
    for path in sorted(folder.glob("*.dcm")):
        dataset = pydicom.dcmread(path)
        if "jpeg_ls" in path.name:
            continue
        if path.name == "eCT_Supplemental.dcm":
            # Its frames are stored against their normal.
            add_placed(expected, path, values_of(dataset)[::-1])
        else:
            spacing = dataset.get("PixelSpacing")
            expected.add(path, values_of(dataset), "zyx", spacing and list(spacing)[::-1], spacing and "mm")

    def by_height(name):
        return sorted(map(pydicom.dcmread, (folder / name).iterdir()), key=lambda one: one.ImagePositionPatient[2])

    add_placed(expected, folder / "CT5N", np.concatenate([values_of(one) for one in by_height("CT5N")]))
    even = np.concatenate([values_of(one) for one in by_height("GE-tilt")[:4]])
    expected.add(folder / "GE-tilt", even, "zyx", [0.4882812, 0.4882812, 4.22], "mm", series=1, note="18.5 degrees")
