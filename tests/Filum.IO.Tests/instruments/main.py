"""Makes the files of instruments, or reads files, and prints what they hold. Exits with 77 without its libraries.

main.py dicom|zarr|tiff|mrc FOLDER    makes files in the folder
main.py real FOLDER DATA              reads the public files of instruments
main.py read FOLDER PATH...           reads what Filum wrote
"""

import pathlib
import shutil
import sys
import warnings

try:
    import dicoms
    import microscopes
    import zarrs
    from expect import Expectations
except ImportError:
    sys.exit(77)
if shutil.which("dcm2niix") is None:
    sys.exit(77)

warnings.simplefilter("ignore")
command, folder, *paths = sys.argv[1:]
expected = Expectations(folder)
if command == "real":
    for module in (dicoms, zarrs, microscopes):
        module.real(expected, pathlib.Path(paths[0]))
elif command == "read":
    for path in paths:
        (zarrs.read if path.endswith(".zarr") else microscopes.read_ome)(expected, pathlib.Path(path))
else:
    {"dicom": dicoms.make, "zarr": zarrs.make, "tiff": microscopes.make, "mrc": microscopes.make_mrc}[command](expected)
expected.print()
