/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A bus that remembers what registers held before it first wrote to them, for a
 * chip that goes back to a kernel driver with its power on. */

#pragma once

#include "transports/bus.h"

G_BEGIN_DECLS

typedef gboolean (*GstAmsRegisterFilter) (guint16 address);

/* Takes `inner`. Only the registers that pass `filter` are remembered, and with
 * NULL none. */
GstAmsBus *gst_ams_undo_bus_new (GstAmsBus *inner, GstAmsRegisterFilter filter);

/* Writes the old values back. It does not mind a chip that has gone. */
void gst_ams_undo_bus_undo (GstAmsBus *bus);

G_END_DECLS
