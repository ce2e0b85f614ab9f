/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensors behind a bridge: on USB, a tty, a FIFO or a character device. */

#pragma once

#include "connect/connection.h"

G_BEGIN_DECLS

gboolean gst_ams_connect_mira_bridge (GstAmsConnection *connection,
    GstAmsHost *host, const GstAmsMira *mira, const GstAmsDevice *device,
    GError **error);

/* A tty is taken for a Teensy, and with the device unset it looks for one. */
gboolean gst_ams_connect_naneyec_bridge (GstAmsConnection *connection,
    GstAmsHost *host, const GstAmsDevice *device, GError **error);

G_END_DECLS
