/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "forced-i2c.h"

#include "kernel-timing.h"
#include "transports/replay-bus.h"
#include "transports/undo-bus.h"
#include "transports/v4l2/pi-bus.h"

#include <math.h>

/* A halted sensor sends the rest of its frame, at 30 fps or faster. A receiver
 * that missed that frame's end would mix it up with our first. */
#define LAST_FRAME_US 50000

typedef struct {
  GstAmsV4l2Camera *camera;
  const GstAmsKernelChip *chip;
  const GstAmsKernelDriver *driver;

  /* Each of these wraps the one before. */
  GstAmsBus *i2c;
  GstAmsBus *undo;
  GstAmsBus *replay;

  GstAmsBus *register_controls; /* or NULL */

  /* Nothing is written to a chip until its driver's name or our driver has told
   * what it is. */
  gboolean is_identified;
} ForcedI2c;

static void
set_to_minimum (GstAmsV4l2Node *node, guint32 id)
{
  struct v4l2_query_ext_ctrl range;

  if (gst_ams_v4l2_node_query_control (node, id, &range))
    gst_ams_v4l2_node_set_control (node, id, range.minimum);
}

/* Our driver takes its defaults from what the kernel driver writes, so that
 * must not depend on the last program. The shortest exposure also makes the
 * shortest flash, in the frame that starts before we can halt it. Register
 * controls can avoid even that. */
static gboolean
reset_controls (gpointer data, GError **error)
{
  static const guint32 ids[] = { V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN,
    V4L2_CID_TEST_PATTERN };
  ForcedI2c *self = data;
  GstAmsV4l2Camera *camera = self->camera;
  GstAmsKernelTiming timing = { camera->request.size,
    camera->request.format->depth };

  for (guint i = 0; i < G_N_ELEMENTS (ids); i++)
    set_to_minimum (camera->controls, ids[i]);
  if (gst_ams_kernel_timing_read (&timing, camera, self->driver, NULL) &&
      timing.has_vblank) {
    /* Our drivers round a frame down too, so they take this for a whole rate.
     */
    gdouble lines =
        floor (1e6 / GST_AMS_KERNEL_USUAL_FPS / timing.line_time_us + 0.01);

    gst_ams_v4l2_node_set_control (camera->controls, V4L2_CID_VBLANK,
        (gint) CLAMP (lines, timing.min_lines, timing.max_lines) -
            (gint) timing.size.height);
  }
  return !self->register_controls || !self->is_identified ||
      !self->chip->strobe_address ||
      gst_ams_pi_bus_write_at_start (self->register_controls,
          self->chip->strobe_address, self->chip->strobe_off, error);
}

static gboolean
take_sensor_over (gpointer data, GError **error)
{
  ForcedI2c *self = data;

  if (self->is_identified) {
    GST_AMS_INFO (self->i2c->host, "halting what the kernel driver started");
    self->chip->halt (self->i2c);
    gst_ams_bus_delay (self->i2c, LAST_FRAME_US);
  }
  return gst_ams_bus_finish (self->i2c, error) &&
      gst_ams_replay_bus_replay (self->replay, error);
}

static void
give_sensor_back (gpointer data)
{
  gst_ams_undo_bus_undo (((ForcedI2c *) data)->undo);
}

static void
free_forced_i2c (gpointer data)
{
  ForcedI2c *self = data;

  g_clear_pointer (&self->register_controls, gst_ams_bus_free);
  g_free (self);
}

/* In the mode that the other control paths prefer, which becomes the default.
 */
static gboolean
power_sensor (GstAmsCapture *capture, const GstAmsDescriptor *mira,
    GError **error)
{
  GstAmsLimits limits = { { 12, 10, 8 }, { mira->array }, 1, { 1, 1 },
    { GST_RAW_MAX_SIZE, GST_RAW_MAX_SIZE }, { 1, 1 } };
  GstAmsMode mode = { 0 };

  capture->ops->narrow_limits (capture, &limits);
  gst_raw_info_init (&mode.info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_16,
      limits.depths[0]);
  mode.info.fps_n = GST_AMS_KERNEL_USUAL_FPS;
  mode.info.fps_d = 1;
  return gst_raw_info_set_size (&mode.info, limits.sizes[0].width,
             limits.sizes[0].height, error) &&
      capture->ops->configure (capture, &mode, error);
}

gboolean
gst_ams_connect_forced_i2c (GstAmsConnection *connection,
    const GstAmsDescriptor *mira, GstAmsV4l2Camera *camera,
    const GstAmsKernelSensor *kernel, GstAmsBus *i2c, GError **error)
{
  static const GstAmsV4l2StreamHooks hooks = { .starts_early = TRUE,
    .before_start = reset_controls,
    .after_start = take_sensor_over,
    .before_stop = give_sensor_back,
    .free = free_forced_i2c };
  GstAmsCapture *capture = connection->capture;
  GstAmsHost *host = capture->host;
  const gchar *init_file = g_value_get_string (
      gst_ams_settings_peek (host->settings, &setting_init_file));
  GstAmsBus *undo =
      gst_ams_undo_bus_new (i2c, mira->kernel_chip->outlasts_table);
  GstAmsBus *bus = connection->bus = gst_ams_replay_bus_new (undo);
  ForcedI2c *self = g_new (ForcedI2c, 1);

  *self = (ForcedI2c){ camera, mira->kernel_chip, kernel->driver, i2c, undo,
    bus, .is_identified = kernel->descriptor == mira };
  gst_ams_v4l2_capture_set_hooks (capture, &hooks, self);
  bus->has_upload = !init_file || !*init_file;
  if (gst_ams_pi_bus_is_present (camera->controls))
    self->register_controls = gst_ams_pi_bus_open_shared (camera->controls);

  /* Flips change the order of the driver's Bayer formats. */
  gst_ams_v4l2_camera_save_controls (camera);
  set_to_minimum (camera->controls, V4L2_CID_HFLIP);
  set_to_minimum (camera->controls, V4L2_CID_VFLIP);

  if (gst_ams_v4l2_camera_read_offer (camera, error) &&
      power_sensor (capture, mira, error))
    connection->sensor = mira->open_driver (host, bus, error);
  self->is_identified = connection->sensor != NULL;
  gst_ams_replay_bus_end_recording (bus);
  capture->ops->stop (capture);
  return connection->sensor != NULL;
}
