#!/usr/bin/env bash
# Makes the samples and the manual's pictures anew. Run it from the root of the checkout.
set -euo pipefail
dotnet build src/Filum.Cli
filum() { dotnet artifacts/bin/Filum.Cli/debug/Filum.Cli.dll "$@" --quiet; }
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

for kind in vessels fibers cracks; do
  filum phantom $kind --size 512,384 --seed 1 -o samples/$kind.png --save-truth samples/$kind-truth.png
done

filum segment samples/vessels.png --preset auto -o docs/images/vessels-found.png
filum measure docs/images/vessels-found.png --overlay docs/images/vessels-measured.png
filum tensor color samples/fibers.png --sigma 2.5 -o docs/images/tensor-color.png
filum tensor ellipses samples/fibers.png --sigma 3 -o docs/images/tensor-ellipses.png
filum cocircular neighborhood samples/fibers.png --at 335,150 --radius 4 --steps 20 -o "$scratch/mask.png" --overlay docs/images/neighborhood.png
filum path granulometry samples/fibers-truth.png --length 600 --step 20 -o "$scratch/lengths.csv" --plot docs/images/granulometry.png
filum morph blackhat samples/vessels.png --radius 6 -o "$scratch/blackhat.png"
filum convert "$scratch/blackhat.png" --values stretch -o docs/images/blackhat.png
filum morph level samples/vessels.png --radius 3 --viscous -o docs/images/leveled.png
filum adaptive decompose samples/vessels.png --scales 1:2:7 -o "$scratch/parts"
cp "$scratch/parts/overview.png" docs/images/decomposition.png
filum tree shape samples/vessels.png --tree min --like thin -o docs/images/like-thin.png
filum tree shape samples/vessels.png --tree shapes --like round -o docs/images/like-round.png
filum segment samples/vessels.png --preset retina-paper -o "$scratch/vessels.png"
filum evaluate "$scratch/vessels.png" --truth samples/vessels-truth.png --errors docs/images/errors.png

# The pictures of choosing.md
choose=docs/images/choose
stretched() {
  filum "${@:2}" -o "$scratch/result.tif"
  filum convert "$scratch/result.tif" --type uint8 --values stretch -o "$1"
}
filum phantom vessels --size 224,168 --seed 1 -o $choose-vessels.png
stretched $choose-blackhat.png morph blackhat $choose-vessels.png --radius 6
filum path open $choose-blackhat.png --length 60 --constrained -o $choose-path-open.png
stretched $choose-frangi.png tensor frangi $choose-vessels.png --dark --sigma 1,2,4
filum segment $choose-vessels.png --preset retina --widths 2,9 -o $choose-vessels-mask.png

filum phantom fibers --size 224,168 --seed 2 --noise 0.15 -o $choose-fibers.png
filum tree filter $choose-fibers.png --min 300 -o $choose-area.png
stretched $choose-rorpo.png path rorpo $choose-fibers.png --length 30 --gap 1
stretched $choose-anisotropy.png cocircular open $choose-fibers.png --on anisotropy --sigma 1.5 --radius 2 --weights soft
filum segment $choose-fibers.png --preset fibers -o $choose-fibers-mask.png

filum phantom cracks --size 224,168 --seed 1 -o $choose-cracks.png
filum morph close $choose-cracks.png --shape lines --radius 10 -o $choose-lines.png
filum path close $choose-cracks.png --length 40 -o $choose-path-close.png
filum tree shape $choose-cracks.png --tree min --like thin -o $choose-thin.png
filum segment $choose-cracks.png --preset cracks -o $choose-cracks-mask.png

filum phantom vessels --size 224,168 --seed 1 --noise 0.5 -o $choose-noise.png
filum morph asf $choose-noise.png --radius 3 -o $choose-asf.png
filum adaptive center $choose-noise.png --scales 1:1:4 -o $choose-center.png
filum cocircular asf $choose-noise.png --steps 3 --sigma 3 --radius 3 --weights soft -o $choose-along.png
