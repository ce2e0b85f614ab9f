/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures from an emulated NanEyeC: over a serial line in SEIM, and in LVDS as
 * an FPGA bridge would, which writes in each window and recovers half-bits. */

#pragma once

#include "core/options.h"
#include "driver/sensor.h"
#include "transports/capture.h"

G_BEGIN_DECLS

GstAmsCapture *gst_ams_naneyec_emulated_capture_new (GstAmsSensor *sensor,
    GstAmsOptions *options, GError **error);

G_END_DECLS
