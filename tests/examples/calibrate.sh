#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Calibrates a NanEyeC from start to finish, in the current folder.
# Usage: calibrate.sh [DEVICE]
set -eu

# Takes the emulator's options for a step, and what a person must do for it.
choose_device() {
  if [ -n "$real_device" ]; then
    printf '%s, then press Enter. ' "$2"
    read -r _
    device=$real_device
  else
    device=emulator:paced=0,defects=40,$1
  fi
}

# A calibration holds for one exposure and gain, so every step uses the same.
capture() {
  gst-launch-1.0 naneyecsrc device="$device" exposure-time=5000 analogue-gain=1 \
    num-buffers=16 ! seimdepay ! "$@"
}

real_device=${1:-}
echo 'P2 1 1 255 255' >white.pgm

choose_device light=0 "Cover the lens"
capture rawcalibrate kind=dark location=dark.pgm

choose_device scene=white.pgm "Show it an even white surface"
capture rawcalibrate kind=flat dark=dark.pgm location=flat.pgm defect-map=defects.txt

choose_device light=1 "Point it at something"
capture rawflatfield dark=dark.pgm flat=flat.pgm ! rawdpc defect-map=defects.txt ! \
  videoconvert ! pngenc ! multifilesink location=corrected.png
echo "Wrote dark.pgm, flat.pgm, defects.txt and corrected.png"
