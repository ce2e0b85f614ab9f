/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "v4l2.h"

#include "connect/v4l2-control.h"
#include "connect/v4l2-discovery.h"

static gboolean
may_be (const GstAmsKernelSensor *kernel, const GstAmsDescriptor *mira)
{
  return kernel->is_known &&
      (!kernel->descriptor || kernel->descriptor == mira);
}

static GstAmsV4l2Camera *
find_camera (GstAmsHost *host, const GstAmsDescriptor *mira,
    GstAmsKernelSensor *kernel, GError **error)
{
  g_autoptr (GError) problem = NULL;
  g_autoptr (GPtrArray) routes =
      gst_ams_media_find_routes (host, NULL, &problem);
  g_autoptr (GString) others = g_string_new (NULL);

  while (routes->len > 0) {
    GstAmsMediaRoute *route = g_ptr_array_steal_index (routes, 0);
    GstAmsV4l2Camera *camera;

    *kernel = gst_ams_v4l2_identify (route);
    if (!may_be (kernel, mira)) {
      GST_AMS_INFO (host, "passing over '%s', which is no %s",
          route->sensor_name, mira->title);
      g_string_append_printf (others, "%s'%s' on %s", others->len ? ", " : "",
          route->sensor_name, route->video_path);
      gst_ams_media_route_free (route);
      continue;
    }
    GST_AMS_INFO (host, "trying '%s' on %s", route->sensor_name,
        route->video_path);
    g_clear_error (&problem);
    camera = gst_ams_v4l2_camera_open (host, route->video_path, route, NULL,
        &problem);
    if (camera)
      return camera;
    GST_AMS_INFO (host, "passing it over: %s", problem->message);
  }

  if (problem)
    g_propagate_error (error, g_steal_pointer (&problem));
  else if (others->len > 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "No %s was found. The kernel has %s. If that is one, name its `device` "
        "and set `control`. device=emulator needs no sensor.",
        mira->title, others->str);
  else
    gst_ams_set_no_sensor_error (error, mira->title, "/dev/video0");
  return NULL;
}

/* With this, the user vouches for a node whose graph shows no Mira. */
static gboolean
names_control (GstAmsSettings *settings)
{
  return !gst_ams_settings_is_default (settings, &setting_control) ||
      !gst_ams_settings_is_default (settings, &setting_i2c_device);
}

static gboolean
check_sensor (GstAmsSettings *settings, const GstAmsDescriptor *mira,
    const GstAmsMediaRoute *route, const GstAmsKernelSensor *kernel,
    GError **error)
{
  if (may_be (kernel, mira) || names_control (settings))
    return TRUE;

  if (kernel->is_known)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The sensor of '%s' is '%s', not a %s. Use %ssrc.", route->video_path,
        route->sensor_name, mira->title, kernel->descriptor->name);
  else
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The sensor of '%s' is '%s', not a %s. Name another device, or set "
        "`control` if that driver only stands in for one.",
        route->video_path, route->sensor_name, mira->title);
  return FALSE;
}

/* Behind a multiplexer, several sensors reach one node. */
static GstAmsMediaRoute *
take_best_route (GPtrArray *routes, const GstAmsDescriptor *mira)
{
  for (guint i = 0; i < routes->len; i++) {
    GstAmsKernelSensor kernel = gst_ams_v4l2_identify (routes->pdata[i]);

    if (may_be (&kernel, mira))
      return g_ptr_array_steal_index (routes, i);
  }
  return routes->len > 0 ? g_ptr_array_steal_index (routes, 0) : NULL;
}

static GstAmsV4l2Camera *
open_camera (GstAmsHost *host, const GstAmsDescriptor *mira, const gchar *path,
    GstAmsKernelSensor *kernel, GError **error)
{
  g_autoptr (GError) problem = NULL;
  g_autoptr (GPtrArray) routes =
      gst_ams_media_find_routes (host, path, &problem);
  GstAmsMediaRoute *route = take_best_route (routes, mira);

  *kernel = gst_ams_v4l2_identify (route);
  if (route && !check_sensor (host->settings, mira, route, kernel, error)) {
    gst_ams_media_route_free (route);
    return NULL;
  }
  if (!problem && !names_control (host->settings))
    g_set_error (&problem, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "No sensor is linked to '%s'. Leave `device` unset to find the "
        "sensor's node, or set `control` if you set the graph up yourself.",
        path);
  return gst_ams_v4l2_camera_open (host, path, route, problem, error);
}

gboolean
gst_ams_connect_v4l2 (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, const GstAmsDevice *device, GError **error)
{
  g_autoptr (GError) failure = NULL;
  GstAmsKernelSensor kernel;
  GstAmsV4l2Camera *camera = device->kind == GST_AMS_DEVICE_UNSET
      ? find_camera (host, mira, &kernel, error)
      : open_camera (host, mira, device->text, &kernel, error);

  if (!camera)
    return FALSE;
  connection->name = g_strdup (camera->video->path);
  connection->capture = gst_ams_v4l2_capture_new (host, camera);
  gst_ams_connect_v4l2_control (connection, host, mira, camera, &kernel,
      &failure);
  if (!gst_ams_v4l2_camera_check_present (camera, error))
    return FALSE;
  if (!failure)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}
