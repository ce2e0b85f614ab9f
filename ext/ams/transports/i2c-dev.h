/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Registers through /dev/i2c-N. */

#pragma once

#include "transports/bus.h"

G_BEGIN_DECLS

/* Uses the first of `addresses` that answers or that a kernel driver owns; 0
 * ends them. An owned one is an error unless `force`, and is not tried, as the
 * driver may have the chip unpowered. `owned` tells which it was. */
GstAmsBus *gst_ams_i2c_dev_open (GstAmsHost *host, const gchar *path,
    const guint *addresses, gboolean force, gboolean *owned, GError **error);

G_END_DECLS
