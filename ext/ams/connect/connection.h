/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Joins a driver to the transports that a `device` stands for. */

#pragma once

#include "core/device.h"
#include "driver/sensor.h"
#include "transports/bus.h"
#include "transports/capture.h"
#include "transports/line.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsSensor *sensor;
  GstAmsCapture *capture;
  GstAmsBus *bus; /* optional; the sensor borrows it */
  GstAmsLine *trigger; /* optional; wired to the sensor's trigger pin */
  gchar *name; /* of the device, for messages; owned */

  /* Ends the warning of a setting that nothing applied, such as "the kernel
   * driver offers only exposure, gain and flips". Optional. */
  const gchar *limitation;
} GstAmsConnection;

/* Frees the sensor, the line, the bus and the capture, in that order. */
void gst_ams_connection_clear (GstAmsConnection *connection);

/* Sets the error for an unset `device` when no sensor is found. `example` is a
 * device that the sensor may be on. Returns FALSE. */
gboolean gst_ams_set_no_sensor_error (GError **error, const gchar *title,
    const gchar *example);

G_END_DECLS
