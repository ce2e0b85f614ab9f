/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Registers through the private controls of ams's ams_rpi_kernel drivers. */

#pragma once

#include "transports/bus.h"
#include "transports/v4l2/node.h"

G_BEGIN_DECLS

gboolean gst_ams_pi_bus_is_present (GstAmsV4l2Node *node);

/* Powers the sensor, and keeps the driver's hands off it until the bus is
 * freed. It borrows the node. */
GstAmsBus *gst_ams_pi_bus_open (GstAmsHost *host, GstAmsV4l2Node *node,
    GError **error);

/* Gives the sensor back to the driver. After a program that did not, the
 * standard controls succeed and do nothing. */
void gst_ams_pi_bus_hand_back (GstAmsV4l2Node *node);

G_END_DECLS
