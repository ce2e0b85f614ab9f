/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a receiver makes of an emulated Mira's picture: a frame in memory, or
 * the bytes of the wire. */

#pragma once

#include "core/mode.h"
#include "emulator/mira-emulator.h"

G_BEGIN_DECLS

gsize gst_ams_mira_output_size (const GstAmsMiraPicture *picture,
    const GstAmsMode *mode);

/* With `corrupt`, some rows are lost. Returns how many rows a frame
 * in memory lacks: all, if the chip does not send what `mode` expects. */
guint gst_ams_mira_output_write (const GstAmsMiraPicture *picture,
    const GstAmsMode *mode, gboolean corrupt, guint8 *out);

G_END_DECLS
