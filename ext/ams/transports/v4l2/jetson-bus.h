/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Registers through the private controls of csg1k, the driver of ams's Jetson
 * kit. */

#pragma once

#include "transports/bus.h"
#include "transports/v4l2/node.h"

G_BEGIN_DECLS

gboolean gst_ams_jetson_bus_is_present (GstAmsV4l2Node *node);

/* Takes the sensor out of reset, and uses the first of the I2C `addresses` that
 * answers; 0 ends them. `port` is the camera connector, 0 or 1. It borrows the
 * node. */
GstAmsBus *gst_ams_jetson_bus_open (GstAmsHost *host, GstAmsV4l2Node *node,
    guint port, const guint *addresses, GError **error);

G_END_DECLS
