/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a kernel driver of a sensor is described: its units, and where its
 * controls do not do as they say. Each sensor's descriptor lists its own. */

#pragma once

#include "descriptor.h"

G_BEGIN_DECLS

/* One driver serves the whole Jetson kit, and goes by the address. */
#define GST_AMS_JETSON_KIT_DRIVER "csg1k"

/* Rockchip's drivers write sixteenths of a line to 16 bits. */
#define GST_AMS_ROCKCHIP_EXPOSURE_LIMIT 4095

struct _GstAmsKernelDriver {
  /* The first driver of a list that meets these three is taken. */
  const gchar *name; /* in the entity's name */
  guint i2c_address; /* 0 for any */
  gboolean has_register_controls; /* FALSE for any */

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
};

typedef struct {
  const GstAmsKernelDriver *driver; /* never NULL */
  gboolean is_known;
  const GstAmsDescriptor *descriptor; /* NULL if it may be any sensor */
  gint i2c_bus; /* -1 if the name does not tell */
  guint i2c_address;
} GstAmsKernelSensor;

/* Reads an entity's name, such as "m00_b_sc132gs 3-0030", or NULL.
 * `has_register_controls` tells ams's first drivers from later ones. */
GstAmsKernelSensor gst_ams_kernel_sensor_identify (const gchar *entity,
    gboolean has_register_controls);

G_END_DECLS
