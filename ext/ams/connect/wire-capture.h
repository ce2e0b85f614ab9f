/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures plain wire bytes from a user's own bridge. */

#pragma once

#include "transports/byte-stream.h"
#include "transports/capture.h"

G_BEGIN_DECLS

/* Takes the stream. `wire` is the sensor's usual form, SEIM or CSI-2, and
 * `lvds_wire` its LVDS form, if it has one. Unless the sensor `is_driven`, the
 * `interface` setting or downstream tells which of them arrives. */
GstAmsCapture *gst_ams_wire_capture_new (GstAmsHost *host,
    GstAmsByteStream *stream, GstAmsWire wire, GstAmsWire lvds_wire,
    gboolean is_driven);

G_END_DECLS
