/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An emulated Mira behind the transport interfaces. */

#pragma once

#include "emulator/mira-emulator.h"
#include "transports/bus.h"
#include "transports/capture.h"
#include "transports/line.h"

G_BEGIN_DECLS

/* The capture takes the emulator, and must outlive the bus and the line. */
GstAmsCapture *gst_ams_emulated_capture_new (GstAmsHost *host,
    GstAmsMiraEmulator *emulator, GstAmsOptions *options, GError **error);
GstAmsBus *gst_ams_emulated_bus_new (GstAmsHost *host,
    GstAmsMiraEmulator *emulator);
GstAmsLine *gst_ams_emulated_trigger_new (GstAmsMiraEmulator *emulator);

G_END_DECLS
