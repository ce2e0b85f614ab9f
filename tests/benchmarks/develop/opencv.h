/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* OpenCV's headers are C++ only. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Bilinear, on one thread, from GRBG to BGR or BGRA of the same sample size. */
void opencv_demosaic (gpointer to, gint channels, gpointer from,
    gint sample_bytes, gint width, gint height);

G_END_DECLS
