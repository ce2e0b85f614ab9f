/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Registers through the private controls of ams's ams_rpi_kernel drivers. */

#pragma once

#include "transports/bus.h"
#include "transports/v4l2/capture.h"

G_BEGIN_DECLS

gboolean gst_ams_pi_bus_is_present (GstAmsV4l2Node *node);

/* Powers the sensor, and keeps the driver's hands off it until the bus is
 * freed. It borrows the node. */
GstAmsBus *gst_ams_pi_bus_open (GstAmsV4l2Node *node, GError **error);

/* With this bus as their data, these make the driver stop the sensor if the
 * program is killed while it streams. */
extern const GstAmsV4l2StreamHooks gst_ams_pi_bus_hooks;

/* For single registers beside the kernel driver's, while the node streams. Now
 * and when the bus is freed, it switches the sensor off and gives it back to
 * the driver. After a program that did not, the standard controls do nothing.
 */
GstAmsBus *gst_ams_pi_bus_open_shared (GstAmsV4l2Node *node);

/* Has the driver make this write when it next starts, after its table. Any
 * other use of the bus before then cancels it. */
gboolean gst_ams_pi_bus_write_at_start (GstAmsBus *bus, guint16 address,
    guint8 value, GError **error);

G_END_DECLS
