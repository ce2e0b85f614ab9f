/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Joins a driver to the transports that a `device` stands for. */

#pragma once

#include "core/device.h"
#include "emulator/mira-model.h"
#include "driver/sensor.h"
#include "transports/bus.h"
#include "transports/capture.h"
#include "transports/line.h"

G_BEGIN_DECLS

/* A connect function fills in what it opens. After a failure the caller frees
 * what is there. */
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

/* All that the connections need to know of one kind of Mira. */
typedef struct {
  const gchar *name; /* "mira220" */
  const gchar *title; /* "Mira220" */
  GstAmsSize array;
  guint i2c_addresses[5]; /* the usual one first; 0 ends the list */
  GstAmsSensor *(
      *open_driver) (GstAmsHost *host, GstAmsBus *bus, GError **error);
  GstAmsMiraModelNewFunc new_model;
} GstAmsMira;

gboolean gst_ams_connect_mira (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsMira *mira, const GstAmsDevice *device, GError **error);
gboolean gst_ams_connect_naneyec (GstAmsConnection *connection,
    GstAmsHost *host, const GstAmsDevice *device, GError **error);

/* Sets the error for an unset `device` when no sensor is found. `example` is a
 * device that the sensor may be on. Returns FALSE. */
gboolean gst_ams_set_no_sensor_error (GError **error, const gchar *title,
    const gchar *example);

G_END_DECLS
