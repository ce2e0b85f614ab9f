/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures from a NanEyeC behind the Teensy bridge. The bridge sends decoded
 * pixels; they are put back into SEIM, so that one pipeline suits every device.
 */

#pragma once

#include "teensy-link.h"
#include "driver/sensor.h"
#include "transports/capture.h"

G_BEGIN_DECLS

/* The bridge's clocks, for gst_ams_naneyec_new(). */
extern const guint gst_ams_teensy_clocks_hz[];

/* Takes the link, and borrows the driver. */
GstAmsCapture *gst_ams_teensy_capture_new (GstAmsSensor *sensor,
    GstAmsTeensyLink *link);

G_END_DECLS
