/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "v4l2-control.h"

#include "forced-i2c.h"
#include "kernel.h"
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
choose (const Context *context, GstAmsControl control, const gchar *reason)
{
  GST_AMS_INFO (context->host, "control=auto chooses %s", reason);
  return control;
}

static GstAmsControl
choose_control (const Context *context)
{
  GstAmsV4l2Camera *camera = context->camera;
  GstAmsSettings *settings = context->host->settings;
  GstAmsControl control = gst_ams_settings_get_int (settings, &setting_control);

  if (control != GST_AMS_CONTROL_AUTO) {
    GST_AMS_INFO (context->host, "control=%s, as set",
        gst_ams_settings_get_nick (settings, &setting_control));
    return control;
  }
  if (is_set (context, &setting_i2c_device) ||
      !gst_ams_settings_is_default (settings, &setting_i2c_force))
    return choose (context, GST_AMS_CONTROL_I2C,
        "i2c: i2c-device or i2c-force is set");
  if (gst_ams_jetson_bus_is_present (camera->video))
    return choose (context, GST_AMS_CONTROL_AMS_JETSON,
        "ams-jetson: the node has rw_reg_int");
  if (is_set (context, &setting_init_file) &&
      gst_ams_pi_bus_is_present (camera->controls))
    return choose (context, GST_AMS_CONTROL_AMS_PI,
        "ams-pi: init-file is set, and the driver has mira_reg_w");
  if (!context->kernel->is_known)
    return choose (context, GST_AMS_CONTROL_NONE,
        "none: the node has no sensor driver that we know");
  if (!has_standard_controls (camera))
    return choose (context, GST_AMS_CONTROL_NONE,
        "none: the driver has no exposure control");
  return choose (context, GST_AMS_CONTROL_V4L2,
      "v4l2: the driver is known, and nothing asks for registers");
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

static gboolean
connect_standard (const Context *context, GError **error)
{
  GstAmsConnection *connection = context->connection;

  if (!has_standard_controls (context->camera))
    return refuse (context, "the standard exposure control", error);

  if (gst_ams_pi_bus_is_present (context->camera->controls))
    connection->bus = gst_ams_pi_bus_open_shared (context->camera->controls);
  connection->limitation = connection->bus
      ? "the kernel driver's controls do not offer it; with an init-file the "
        "source sets the registers itself"
      : "the kernel driver's controls do not offer it; with i2c-force=true the "
        "source sets the registers itself";
  connection->sensor = gst_ams_kernel_sensor_open (context->mira,
      context->camera, context->kernel, connection->bus, error);
  return connection->sensor != NULL;
}

static gboolean
connect_pi (const Context *context, GError **error)
{
  GstAmsV4l2Node *node = context->camera->controls;
  GstAmsBus *bus;

  if (!gst_ams_pi_bus_is_present (node))
    return refuse (context, "the control mira_reg_w", error);
  bus = gst_ams_pi_bus_open (node, error);
  if (bus)
    gst_ams_v4l2_capture_set_hooks (context->connection->capture,
        &gst_ams_pi_bus_hooks, bus);
  return open_driver (context, bus, error);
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
connect_i2c (const Context *context, GError **error)
{
  gboolean owned = FALSE;
  GstAmsBus *bus = gst_ams_open_i2c (context->host, context->mira,
      context->kernel, &owned, error);

  if (bus && owned && !context->kernel->driver->needs_upload)
    return gst_ams_connect_forced_i2c (context->connection, context->mira,
        context->camera, context->kernel, bus, error);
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
