#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Holds rawdevelop's demosaic and Y'CbCr against OpenCV's on mosaicked photographs."""

import pathlib
import subprocess
import sys
import tempfile

try:
    import cv2
    import numpy as np
    import skimage
except ImportError:
    print("Skipped: install python3-opencv and python3-skimage.")
    sys.exit(77)

# Every colour photograph in the package, but the second of its stereo pair.
PHOTOGRAPHS = ["astronaut.png", "chelsea.png", "coffee.png",
               "hubble_deep_field.jpg", "ihc.png", "motorcycle_left.png",
               "retina.jpg", "rocket.jpg"]

# Left out, so that OpenCV does not lose by its copied edge pixels.
BORDER = 2

DEFAULT_TILE = "GRGBIGIGGBGRIGIG"


def mosaic(planes, tile, letters="RGB"):
    period = 2 if len(tile) == 4 else 4
    result = np.empty(planes.shape[:2], planes.dtype)
    for i, letter in enumerate(tile):
        where = np.s_[i // period::period, i % period::period]
        result[where] = planes[where][..., letters.index(letter)]
    return result


def to_light(picture):
    value = picture / 255
    return np.where(value <= 0.04045, value / 12.92,
                    ((value + 0.055) / 1.055) ** 2.4)


def develop(samples, caps, properties, output="RGB"):
    height, width = samples.shape
    with tempfile.TemporaryDirectory() as folder:
        source, result = pathlib.Path(folder, "in"), pathlib.Path(folder, "out")
        samples.tofile(source)
        subprocess.run([sys.argv[1], f"""
            filesrc location="{source}" blocksize={samples.nbytes}
            ! {caps},width={width},height={height},framerate=1/1
            ! rawdevelop awb-enable=false {properties} ! video/x-raw,format={output}
            ! filesink location="{result}" """], check=True)
        return np.fromfile(result, np.uint8).reshape(
            (height, width, 3) if output == "RGB" else (-1, width))


def psnr(picture, original):
    error = (picture.astype(float) - original)[BORDER:-BORDER, BORDER:-BORDER]
    return 10 * np.log10(255 ** 2 / np.mean(error ** 2))


def develop_all_ways(photograph):
    bayer = mosaic(photograph, "RGGB")
    light = to_light(photograph)
    sensor = mosaic(np.rint(light * 4095).astype("<u2"), "RGGB")
    # Three quarters of the range, which stays clear of the fade to white.
    dimmed = np.dstack([light * 0.75, np.zeros(bayer.shape)])
    rgbir = mosaic(np.rint(dimmed * 4095).astype("<u2"), DEFAULT_TILE, "RGBI")
    rgbir_caps = f"video/x-rgbir,format=rgbir12le,pattern={DEFAULT_TILE}"
    brighten = 'color-matrix="<1.3333,0,0,0,1.3333,0,0,0,1.3333>"'
    return {
        "OpenCV bilinear": cv2.cvtColor(bayer, cv2.COLOR_BayerBG2RGB),
        "OpenCV edge-aware": cv2.cvtColor(bayer, cv2.COLOR_BayerBG2RGB_EA),
        "same mosaic": develop(bayer, "video/x-bayer,format=rggb", "gamma=1"),
        "linear mosaic": develop(sensor, "video/x-bayer,format=rggb12le", ""),
        "with a matrix": develop(sensor, "video/x-bayer,format=rggb12le",
                                 'color-matrix="<0.999,0.001,0,0,1,0,0,0,1>"'),
        "RGB-IR": develop(rgbir, rgbir_caps, brighten),
        "RGB-IR bilinear": develop(rgbir, rgbir_caps,
                                   brighten + " method=bilinear"),
    }


def check_yuv(photograph):
    """OpenCV has BT.601's matrix, and takes one pixel's chroma for four."""
    bayer = mosaic(photograph[:photograph.shape[0] // 4 * 4,
                              :photograph.shape[1] // 8 * 8], "RGGB")
    caps = "video/x-bayer,format=rggb"
    rgb = develop(bayer, caps, "")
    height, width = bayer.shape
    quarter = cv2.resize(rgb, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    blocks = quarter.repeat(2, axis=0).repeat(2, axis=1)
    luma = cv2.cvtColor(rgb, cv2.COLOR_RGB2YUV_I420)[:height]
    chroma = cv2.cvtColor(blocks, cv2.COLOR_RGB2YUV_I420)[height:]
    for name, expected in (("I420", chroma), ("NV12", chroma.reshape(2, -1).T)):
        ours = develop(bayer, caps, "",
                       name + ",colorimetry=2:4:7:1,chroma-site=jpeg").astype(int)
        assert np.abs(ours[:height] - luma).max() <= 1, name
        assert np.abs(ours[height:] - expected.reshape(-1, width)).max() <= 1, name


def main():
    scores = {}
    for name in PHOTOGRAPHS:
        photograph = cv2.imread(str(pathlib.Path(skimage.data_dir, name)))
        if photograph is None:
            print(f"Skipped: this scikit-image has no {name}.")
            return 77
        # Rows of whole groups of 4 pixels have no padding.
        photograph = photograph[:, :photograph.shape[1] // 4 * 4, ::-1]
        if name == PHOTOGRAPHS[0]:
            check_yuv(photograph)
        for way, picture in develop_all_ways(photograph).items():
            scores.setdefault(way, []).append(psnr(picture, photograph))

    mean = {way: np.mean(values) for way, values in scores.items()}
    for way, values in scores.items():
        print(f"{way:18} {mean[way]:.2f} dB:", *(f"{v:.2f}" for v in values))

    for way in "same mosaic", "linear mosaic", "with a matrix":
        assert mean[way] >= mean["OpenCV bilinear"] + 3, way
        assert mean[way] >= mean["OpenCV edge-aware"], way
    assert mean["RGB-IR"] >= mean["RGB-IR bilinear"] + 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
