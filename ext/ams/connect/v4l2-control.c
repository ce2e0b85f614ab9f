/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "v4l2-control.h"

#include "kernel.h"
#include "transports/replay-bus.h"
#include "transports/v4l2/jetson-bus.h"
#include "transports/v4l2/pi-bus.h"

typedef struct {
  GstAmsConnection *connection;
  GstAmsHost *host;
  const GstAmsDescriptor *mira;
  GstAmsV4l2Camera *camera;
  const GstAmsKernelSensor *kernel;
} Context;

static gboolean
is_set (const Context *context, const GstAmsStringSetting *key)
{
  const gchar *text =
      g_value_get_string (gst_ams_settings_peek (context->host->settings, key));

  return text && *text;
}

static gboolean
has_standard_controls (GstAmsV4l2Camera *camera)
{
  return gst_ams_v4l2_node_query_control (camera->controls, V4L2_CID_EXPOSURE,
      NULL);
}

static GstAmsControl
choose_control (const Context *context)
{
  GstAmsV4l2Camera *camera = context->camera;
  GstAmsControl control =
      gst_ams_settings_get_int (context->host->settings, &setting_control);

  if (control != GST_AMS_CONTROL_AUTO)
    return control;
  if (is_set (context, &setting_i2c_device) ||
      !gst_ams_settings_is_default (context->host->settings,
          &setting_i2c_force))
    return GST_AMS_CONTROL_I2C;
  if (gst_ams_jetson_bus_is_present (camera->video))
    return GST_AMS_CONTROL_AMS_JETSON;
  if (is_set (context, &setting_init_file) &&
      gst_ams_pi_bus_is_present (camera->controls))
    return GST_AMS_CONTROL_AMS_PI;
  if (context->kernel->is_known && has_standard_controls (camera))
    return GST_AMS_CONTROL_V4L2;
  return GST_AMS_CONTROL_NONE;
}

static gboolean
refuse (const Context *context, const gchar *missing, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "control=%s is not possible: the driver of '%s' lacks %s. Use "
      "control=auto.",
      gst_ams_settings_get_nick (context->host->settings, &setting_control),
      context->camera->video->path, missing);
  return FALSE;
}

static gboolean
open_driver (const Context *context, GstAmsBus *bus, GError **error)
{
  GstAmsConnection *connection = context->connection;

  connection->bus = bus;
  if (bus)
    connection->sensor = context->mira->open_driver (context->host, bus, error);
  return connection->sensor != NULL;
}

/* Returns whether the driver is one that we may have left switched off. */
static gboolean
wake_kernel_driver (GstAmsV4l2Camera *camera)
{
  gboolean has_registers = gst_ams_pi_bus_is_present (camera->controls);

  if (has_registers)
    gst_ams_pi_bus_hand_back (camera->controls);
  return has_registers;
}

static gboolean
connect_standard (const Context *context, GError **error)
{
  GstAmsConnection *connection = context->connection;

  if (!has_standard_controls (context->camera))
    return refuse (context, "the standard exposure control", error);

  connection->limitation = wake_kernel_driver (context->camera)
      ? "the kernel driver's controls do not offer it; with an init-file the "
        "source sets the registers itself"
      : "the kernel driver's controls do not offer it; with i2c-force=true the "
        "source sets the registers itself";
  connection->sensor = gst_ams_kernel_sensor_open (context->host,
      context->camera, context->kernel->driver, context->mira->array, error);
  return connection->sensor != NULL;
}

static gboolean
connect_pi (const Context *context, GError **error)
{
  GstAmsV4l2Node *node = context->camera->controls;

  if (!gst_ams_pi_bus_is_present (node))
    return refuse (context, "the control mira_reg_w", error);
  return open_driver (context, gst_ams_pi_bus_open (context->host, node, error),
      error);
}

static gboolean
connect_jetson (const Context *context, GError **error)
{
  GstAmsV4l2Camera *camera = context->camera;
  const GstAmsKernelSensor *kernel = context->kernel;
  const gchar *path =
      camera->route ? camera->route->video_path : camera->video->path;
  guint addresses[GST_AMS_MAX_I2C_ADDRESSES];

  if (!gst_ams_jetson_bus_is_present (camera->video))
    return refuse (context, "the control rw_reg_int", error);

  gst_ams_list_i2c_addresses (context->host, context->mira,
      kernel->descriptor ? kernel->i2c_address : 0, addresses);

  /* ams's software, too, takes the connector from the node's number. */
  return open_driver (context,
      gst_ams_jetson_bus_open (context->host, camera->video,
          g_str_equal (path, "/dev/video1"), addresses, error),
      error);
}

static gboolean
replay (gpointer bus, GError **error)
{
  return gst_ams_replay_bus_replay (bus, error);
}

static gboolean
power_sensor (const Context *context, GError **error)
{
  GstAmsCapture *capture = context->connection->capture;
  const GstAmsV4l2Offer *offer = &context->camera->offer;
  GstAmsSize size =
      offer->limits.n_sizes ? offer->limits.sizes[0] : context->mira->array;
  GstAmsMode mode = { 0 };

  gst_raw_info_init (&mode.info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_16,
      offer->limits.depths[0]);
  return gst_raw_info_set_size (&mode.info, size.width, size.height, error) &&
      capture->ops->configure (capture, &mode, error);
}

/* The kernel driver powers and programs the sensor whenever the node starts.
 * So our driver meets it streaming, and what it did then is done again after
 * each later start. */
static gboolean
connect_behind_driver (const Context *context, GstAmsBus *i2c, GError **error)
{
  GstAmsCapture *capture = context->connection->capture;
  GstAmsBus *bus = context->connection->bus = gst_ams_replay_bus_new (i2c);
  gboolean ok;

  bus->has_upload = !is_set (context, &setting_init_file);
  wake_kernel_driver (context->camera);
  gst_ams_v4l2_capture_start_early (capture, replay, bus);
  ok = power_sensor (context, error) && open_driver (context, bus, error);
  gst_ams_replay_bus_end_recording (bus);
  capture->ops->stop (capture);
  return ok;
}

static gboolean
connect_i2c (const Context *context, GError **error)
{
  gboolean owned = FALSE;
  GstAmsBus *bus = gst_ams_open_i2c (context->host, context->mira,
      context->kernel, &owned, error);

  if (bus && owned && !context->kernel->driver->needs_upload)
    return connect_behind_driver (context, bus, error);
  return open_driver (context, bus, error);
}

static gboolean
connect_none (const Context *context)
{
  gboolean is_mono = context->kernel->driver->is_mono ||
      !gst_ams_settings_has (context->host->settings, &setting_color_filter);

  gst_ams_v4l2_capture_use_node_rate (context->connection->capture);
  gst_ams_connect_no_control (context->connection, context->host, context->mira,
      is_mono ? GST_RAW_MOSAIC_MONO
              : gst_ams_v4l2_offer_get_mosaic (&context->camera->offer));
  return TRUE;
}

gboolean
gst_ams_connect_v4l2_control (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, GstAmsV4l2Camera *camera,
    const GstAmsKernelSensor *kernel, GError **error)
{
  const Context context = { connection, host, mira, camera, kernel };

  switch (choose_control (&context)) {
    case GST_AMS_CONTROL_V4L2:
      return connect_standard (&context, error);
    case GST_AMS_CONTROL_AMS_PI:
      return connect_pi (&context, error);
    case GST_AMS_CONTROL_AMS_JETSON:
      return connect_jetson (&context, error);
    case GST_AMS_CONTROL_I2C:
      return connect_i2c (&context, error);
    default:
      return connect_none (&context);
  }
}
