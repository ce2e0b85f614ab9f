/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures from a NanEyeC on a serial line. */

#pragma once

#include "seim.h"
#include "driver/sensor.h"
#include "transports/capture.h"

G_BEGIN_DECLS

/* Takes the line and the optional power switch, and borrows the driver. */
GstAmsCapture *gst_ams_naneyec_capture_new (GstAmsSensor *sensor,
    GstAmsSerial *serial, GstAmsLine *power, GstAmsSeimEdge edge);

G_END_DECLS
