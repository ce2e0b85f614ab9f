/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "connect/descriptor.h"

G_BEGIN_DECLS

extern const GstAmsDescriptor gst_ams_naneyec;

gboolean gst_ams_connect_naneyec (GstAmsConnection *connection,
    GstAmsHost *host, const GstAmsDescriptor *naneyec,
    const GstAmsDevice *device, GError **error);

G_END_DECLS
