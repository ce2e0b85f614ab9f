/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A bus that remembers how a chip was brought up, for a chip that a kernel
 * driver powers down and programs anew with every stream. */

#pragma once

#include "transports/bus.h"

G_BEGIN_DECLS

/* Takes `inner`, and records all that passes. */
GstAmsBus *gst_ams_replay_bus_new (GstAmsBus *inner);

void gst_ams_replay_bus_end_recording (GstAmsBus *bus);

/* Repeats what has been recorded, once the recording has ended. */
gboolean gst_ams_replay_bus_replay (GstAmsBus *bus, GError **error);

G_END_DECLS
