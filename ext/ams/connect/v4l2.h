/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A Mira whose pixels come through V4L2. */

#pragma once

#include "connect/descriptor.h"

G_BEGIN_DECLS

/* For a device of kind V4L2, or UNSET: then it takes the first such Mira that
 * is not busy. */
gboolean gst_ams_connect_v4l2 (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, const GstAmsDevice *device, GError **error);

G_END_DECLS
