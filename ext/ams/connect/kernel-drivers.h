/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a kernel driver of a sensor is described: its units, and where its
 * controls do not do as they say. Each sensor's descriptor lists its own. */

#pragma once

#include "descriptor.h"

G_BEGIN_DECLS

/* One driver serves the whole Jetson kit, and goes by the address. */
#define GST_AMS_JETSON_KIT_DRIVER "csg1k"

/* Rockchip's drivers write sixteenths of a line to 16 bits. */
#define GST_AMS_ROCKCHIP_MAX_EXPOSURE_LINES 4095

/* What a driver's register table sets, and its controls do not tell. */
typedef struct {
  guint depth; /* 0 ends a list */
  gdouble line_time_us; /* 0 if the controls have it right */
  gboolean is_mirrored;
} GstAmsKernelTable;

typedef struct {
  /* The first driver of a list that meets these three is taken. */
  const gchar *name; /* within the entity's name */
  guint i2c_address; /* 0 for any */
  gboolean has_register_controls; /* FALSE for any */

  gboolean needs_upload; /* it leaves every register to user space */
  gboolean is_mono; /* whatever its formats claim */
  GstAmsKernelTable tables[3];

  /* What V4L2_CID_ANALOGUE_GAIN really gives; NULL if that is nothing. */
  gdouble (*gain) (gint control);

  gdouble usual_line_time_us; /* for when the controls do not tell */
  gboolean pixel_rate_is_wrong;
  guint exposure_margin_lines; /* that must remain of the frame */
  guint exposure_limit_lines; /* or 0 */

  /* A longer frame allows no longer exposure if the least V4L2_CID_VBLANK is
   * below this, which tells a driver's versions apart. */
  gint caps_exposure_below_vblank;

  gboolean hflip_is_broken;
  gboolean test_pattern_is_broken;
  gboolean fires_strobe; /* its table switches the strobe on */
  gboolean starts_before_controls; /* so the first frames have the table's */
} GstAmsKernelDriver;

/* What holds for a sensor under any kernel driver. */
struct _GstAmsKernelChip {
  const GstAmsKernelDriver *drivers; /* one without a name ends them */

  /* These two are optional. The first is the time for which light is collected
   * beyond the lines. */
  gdouble (*get_overlap_us) (void);
  gdouble (*get_exposure_to_readout_us) (void);

  /* For drivers with register controls. */
  guint16 strobe_address;
  guint8 strobe_on;
  guint8 strobe_off;

  /* Ends the frames that a driver has started. */
  void (*halt) (GstAmsBus *bus);

  /* The registers to put back after i2c-force, as the power may stay on and a
   * driver's table may not set them. Optional. */
  gboolean (*outlasts_table) (guint16 address);
};

typedef struct {
  const GstAmsKernelDriver *driver; /* never NULL */
  gboolean is_known;
  const GstAmsDescriptor *descriptor; /* NULL if it may be any sensor */
  gint i2c_bus; /* -1 if the name does not tell */
  guint i2c_address;
} GstAmsKernelSensor;

/* NULL if nothing is known of the driver's table for this depth. */
const GstAmsKernelTable *gst_ams_kernel_driver_find_table (
    const GstAmsKernelDriver *driver, guint depth);

/* Reads an entity's name, such as "m00_b_sc132gs 3-0030", or NULL.
 * `has_register_controls` tells ams's first drivers from later ones. */
GstAmsKernelSensor gst_ams_kernel_sensor_identify (const gchar *entity,
    gboolean has_register_controls);

G_END_DECLS
