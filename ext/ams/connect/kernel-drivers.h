/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel drivers of the Miras and of their SmartSens twins: their units,
 * and where their controls do not do as they say. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  const gchar *name; /* in the entity's name */
  const gchar *sensor; /* "mira220"; NULL if it may be any */
  gboolean needs_upload; /* it leaves every register to user space */
  gboolean is_mono; /* whatever its formats claim */

  /* What V4L2_CID_ANALOGUE_GAIN really gives; NULL if that is nothing. */
  gdouble (*gain) (gint control);

  /* The µs for which light is collected beyond the lines; NULL for none. */
  gdouble (*overlap) (void);

  gdouble line_time; /* µs, for a driver whose controls do not tell */
  guint exposure_margin; /* lines that must remain of the frame */
  guint exposure_limit; /* lines, or 0 */

  /* A longer frame does not allow a longer exposure. */
  gboolean exposure_is_capped;
  gboolean hflip_is_broken;
  gboolean test_pattern_is_broken;
} GstAmsKernelDriver;

typedef struct {
  const GstAmsKernelDriver *driver; /* never NULL */
  gboolean is_known;
  gint i2c_bus; /* -1 if the name does not tell */
  guint i2c_address;
} GstAmsKernelSensor;

/* Reads an entity's name, such as "m00_b_sc132gs 3-0030", or NULL.
 * `has_register_controls` tells ams's first drivers from later ones. */
GstAmsKernelSensor gst_ams_kernel_sensor_identify (const gchar *entity,
    gboolean has_register_controls);

G_END_DECLS
