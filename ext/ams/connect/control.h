/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The `control` setting, and the settings that name an I2C bus. */

#pragma once

#include "connect/descriptor.h"
#include "kernel-drivers.h"

G_BEGIN_DECLS

typedef enum {
  GST_AMS_CONTROL_AUTO,
  GST_AMS_CONTROL_V4L2,
  GST_AMS_CONTROL_AMS_PI,
  GST_AMS_CONTROL_AMS_JETSON,
  GST_AMS_CONTROL_I2C,
  GST_AMS_CONTROL_NONE,
} GstAmsControl;

#define GST_AMS_MAX_I2C_ADDRESSES 6

/* The addresses to try, ended by 0: i2c-address if that is set, or else `first`
 * unless that is 0, and then the Mira's own. */
void gst_ams_list_i2c_addresses (GstAmsHost *host, const GstAmsDescriptor *mira,
    guint first, guint addresses[GST_AMS_MAX_I2C_ADDRESSES]);

/* Opens i2c-device, or else the bus of `kernel`, which may be NULL. `owned`
 * tells whether a kernel driver has the address. */
GstAmsBus *gst_ams_open_i2c (GstAmsHost *host, const GstAmsDescriptor *mira,
    const GstAmsKernelSensor *kernel, gboolean *owned, GError **error);

/* Gives the connection a sensor that is only listened to. */
void gst_ams_connect_no_control (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, GstRawMosaic mosaic);

/* For a Mira whose pixels do not come through V4L2. Gives the connection its
 * sensor: the driver on i2c-dev, with its bus, or without i2c-device one that
 * is only listened to. */
gboolean gst_ams_connect_control (GstAmsConnection *connection,
    GstAmsHost *host, const GstAmsDescriptor *mira, GError **error);

G_END_DECLS
