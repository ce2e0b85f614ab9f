/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "v4l2-discovery.h"

#include "transports/v4l2/formats.h"
#include "transports/v4l2/pi-bus.h"

static GstAmsV4l2Node *
open_sensor (const GstAmsMediaRoute *route)
{
  return route->sensor_path ? gst_ams_v4l2_node_open (route->graph->node->host,
                                  route->sensor_path, NULL)
                            : NULL;
}

GstAmsKernelSensor
gst_ams_v4l2_identify (const GstAmsMediaRoute *route)
{
  const gchar *name = route ? route->sensor_name : NULL;
  GstAmsKernelSensor sensor = gst_ams_kernel_sensor_identify (name, TRUE);
  g_autoptr (GstAmsV4l2Node) node = NULL;

  /* Other sensors' nodes stay closed. */
  if (route && sensor.is_known)
    node = open_sensor (route);
  if (node && !gst_ams_pi_bus_is_present (node))
    return gst_ams_kernel_sensor_identify (name, FALSE);
  return sensor;
}

static GstAmsV4l2Mira *
describe (const GstAmsMediaRoute *route, const GstAmsKernelSensor *sensor)
{
  const GstAmsKernelDriver *driver = sensor->driver;
  g_autoptr (GstAmsV4l2Node) node = open_sensor (route);
  GstAmsV4l2Mira *mira = g_new0 (GstAmsV4l2Mira, 1);
  GstAmsV4l2Offer offer;

  mira->descriptor = sensor->descriptor;
  mira->entity = g_strdup (route->sensor_name);
  mira->video_path = g_strdup (route->video_path);
  mira->needs_upload = driver->needs_upload;
  if (node &&
      gst_ams_v4l2_offer_from_sensor (&offer, node, route->sensor_pad, NULL)) {
    mira->limits = offer.limits;
    if (!driver->is_mono)
      mira->mosaic = gst_ams_v4l2_offer_get_mosaic (&offer);
  }
  return mira;
}

static void
free_mira (gpointer data)
{
  GstAmsV4l2Mira *mira = data;

  g_free (mira->entity);
  g_free (mira->video_path);
  g_free (mira);
}

GPtrArray *
gst_ams_v4l2_list_miras (void)
{
  GstAmsHost no_element = { 0 };
  g_autoptr (GPtrArray) routes =
      gst_ams_media_find_routes (&no_element, NULL, NULL);
  GPtrArray *miras = g_ptr_array_new_with_free_func (free_mira);

  for (guint i = 0; i < routes->len; i++) {
    const GstAmsMediaRoute *route = routes->pdata[i];
    GstAmsKernelSensor sensor = gst_ams_v4l2_identify (route);

    if (sensor.is_known)
      g_ptr_array_add (miras, describe (route, &sensor));
    else
      GST_INFO ("passing over '%s' on %s, which is no known Mira driver",
          GST_STR_NULL (route->sensor_name), route->video_path);
  }
  return miras;
}
