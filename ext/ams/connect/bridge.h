/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensors behind a bridge: on USB, a tty, a FIFO or a character device. */

#pragma once

#include "connect/descriptor.h"
#include "transports/byte-stream.h"

G_BEGIN_DECLS

gboolean gst_ams_connect_mira_bridge (GstAmsConnection *connection,
    GstAmsHost *host, const GstAmsDescriptor *mira, const GstAmsDevice *device,
    GError **error);

GstAmsByteStream *gst_ams_bridge_open (GstAmsHost *host,
    const GstAmsDevice *device, GError **error);
void gst_ams_bridge_set_absent_error (const GstAmsDevice *device,
    GError **error);

G_END_DECLS
